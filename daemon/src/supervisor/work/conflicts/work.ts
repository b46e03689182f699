import type { ChangeCounts } from '#proto'
import { describeChanges } from '../../../machine/diffs/index.ts'
import type { Snapshot } from '../../../machine/workspaces/index.ts'
import type { Git } from '../../../shared/git/index.ts'
import { footprintOf, type Footprint } from './rules/footprint.ts'

/** A snapshot, with how it differs from its base. */
export interface Work extends Snapshot {
  footprint: Footprint
  counts: ChangeCounts
}

export async function readWork(git: Git, { base, tree }: Snapshot): Promise<Work> {
  const footprint = await readFootprint(git, base, tree)
  const files = footprint.files.size > 0 ? await describeChanges(git, base, tree) : []
  const counts = {
    files: files.length,
    additions: files.reduce((sum, { additions }) => sum + additions, 0),
    deletions: files.reduce((sum, { deletions }) => sum + deletions, 0),
  }
  return { base, tree, footprint, counts }
}

export async function readFootprint(git: Git, from: string, to: string): Promise<Footprint> {
  return footprintOf(await git.records(['diff-tree', '-r', '-t', '-z', '--no-renames', from, to]))
}
