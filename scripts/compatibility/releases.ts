// Each release has a folder in released/ with the interface that it shipped. A folder is written
// once and never changed, and today's code is compared with all of them.
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { execa } from 'execa'
import { ColonyError } from '#proto/errors'

export const releasedDir = join(import.meta.dirname, 'released')

export function listReleases(dir = releasedDir): string[] {
  return readdirSync(dir).sort()
}

export function readReleased(release: string, file: string): string {
  return readFileSync(join(releasedDir, release, file), 'utf8')
}

export function addRelease(
  release: string,
  files: Record<string, string>,
  dir = releasedDir,
): void {
  if (existsSync(join(dir, release))) {
    throw new ColonyError('name_in_use', `The release ${release} has its baseline already.`, {
      hint: 'A baseline is never replaced. For a new release, raise the version in package.json.',
    })
  }
  mkdirSync(join(dir, release))
  for (const [name, text] of Object.entries(files)) writeFileSync(join(dir, release, name), text)
}

/** The files of baselines that are gone, or differ from the commit that first added them. */
export async function findAltered(dir = releasedDir): Promise<string[]> {
  const git = execa({ cwd: dir, lines: true })
  const log = ['log', '--reverse', '--no-renames', '--diff-filter=A', '--raw', '--no-abbrev']
  const { stdout } = await git('git', [...log, '--format=', '--relative', '--', ':(glob)*/*'])
  const firstBlobs = new Map<string, string>()
  for (const line of stdout) {
    const [, blob, path] = /(\w+) A\t(.+)/.exec(line) ?? []
    if (blob && path && !firstBlobs.has(path)) firstBlobs.set(path, blob)
  }
  const paths = [...firstBlobs.keys()]
  const present = paths.filter((path) => existsSync(join(dir, path)))
  const { stdout: blobs } = await git('git', ['hash-object', '--', ...present])
  return paths.filter((path) => blobs[present.indexOf(path)] !== firstBlobs.get(path))
}
