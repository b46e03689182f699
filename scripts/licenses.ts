import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { packageRoot } from '../daemon/src/shared/system/programs.ts'

/** The licences of the packages that these files belong to, which ask to go with any copy. */
export function licensesOf(files: string[]): string {
  const dirs = files.flatMap((file) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? [])
  return ['# Licences of bundled packages', ...[...new Set(dirs)].sort().map(describe)].join('\n\n')
}

function describe(packageDir: string): string {
  const dir = join(packageRoot, packageDir)
  const read = (name: string) => readFileSync(join(dir, name), 'utf8').trim()
  const { name, version, license } = JSON.parse(read('package.json')) as Record<string, string>
  const texts = readdirSync(dir).filter((file) => /^(licen[sc]e|notice)(\.|$)/i.test(file))
  return [`## ${[name, version].join(' ')}`, license, ...texts.map(read)].join('\n\n')
}
