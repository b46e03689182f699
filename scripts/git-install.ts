import { mkdirSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { packageRoot } from '../daemon/src/shared/system/index.ts'

/**
 * `npm install --global GIT_URL` prepares its temporary clone with a second npm, which inherits
 * `--global`. That one throws away the dependencies that the first has unpacked, and puts a link to
 * the clone in their place. So this takes the link away, and has the dependencies packed instead.
 */
export function mendGlobalGitInstall(variables: NodeJS.ProcessEnv): void {
  const { _PACOTE_NO_PREPARE_: isInnerNpm, npm_config_global_prefix: prefix } = variables
  if (!isInnerNpm || !prefix) return
  const installed = join(prefix, 'lib/node_modules/colony')
  try {
    if (realpathSync(installed) !== packageRoot) return
  } catch {
    return
  }
  rmSync(installed)
  mkdirSync(installed)
  const path = join(packageRoot, 'package.json')
  const manifest = JSON.parse(readFileSync(path, 'utf8')) as object
  writeFileSync(path, JSON.stringify({ ...manifest, bundleDependencies: true }, null, 2))
}
