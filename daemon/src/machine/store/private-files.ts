import type { Workspace } from '../../contracts/machine/index.ts'
import { readIfPresent, splitRecords, writeAtomically } from '../../shared/git/index.ts'
import { placesOf } from './places.ts'

/** Changes to these never count as work. Unlike an ignore rule, this holds for tracked files too. */
export async function addPrivateFiles(workspace: Workspace, paths: string[]): Promise<void> {
  const known = (await readIfPresent(placesOf(workspace).privateFiles))?.toString().split('\0')
  // A database that colony.toml no longer names is still not work.
  const all = new Set([...(known ?? []), ...paths].filter(Boolean))
  await writeAtomically(placesOf(workspace).privateFiles, `${[...all].join('\0')}\0`)
}

/** Spelled as in git's output. */
export async function readPrivateFiles(workspace: Workspace): Promise<Set<string>> {
  const records = await readIfPresent(placesOf(workspace).privateFiles)
  return new Set(records ? splitRecords(records) : [])
}
