import { copyFileSync, mkdirSync, renameSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import type { ColonySpec } from '../../contracts/machine/index.ts'
import {
  packageRoot,
  requireTool,
  type Environment,
  type Mount,
} from '../../shared/system/index.ts'
import { colonyDirs, inside } from '../mounts/index.ts'
import { placesOf } from '../store/index.ts'
import type { Settings } from './command/settings.ts'

const bundleName = 'jj-command.cjs'

/** Writes the `jj` that comes first on the colony's `PATH`, and gives the mount that shows it. */
export function installJj(colony: ColonySpec, environment: Environment): Mount {
  const dir = colonyDirs(environment, colony.id).jj
  const settings = JSON.stringify(settingsOf(colony, environment))
  const argv = [process.execPath, join(inside.jj, bundleName), settings]
  const draft = join(dir, 'draft')
  mkdirSync(dir, { recursive: true })
  // A copy, since `dist/` may be hidden in the colony or covered by the workspace.
  copyFileSync(join(packageRoot, 'dist', bundleName), draft)
  renameSync(draft, join(dir, bundleName))
  // `NODE_OPTIONS` is meant for the project's Node.
  const script = `#!/bin/sh\nunset NODE_OPTIONS\nexec ${argv.map(quote).join(' ')} "$@"\n`
  writeFileSync(draft, script, { mode: 0o755 })
  renameSync(draft, join(dir, 'jj'))
  return { kind: 'read', source: dir, target: inside.jj }
}

function settingsOf({ workspace, origin, config }: ColonySpec, environment: Environment): Settings {
  return {
    jj: requireTool('jj', environment),
    git: requireTool('git', environment),
    root: workspace.checkout,
    target: config.merge.target ?? origin.branch,
    start: origin.commit,
    lineNotes: placesOf(workspace).line,
  }
}

const quote = (word: string) => `'${word.replaceAll("'", "'\\''")}'`
