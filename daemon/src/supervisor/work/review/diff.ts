import type { Changes, Diff, Params } from '#proto'
import { diffWorkspace, listChangedFiles } from '../../../machine/diffs/index.ts'
import type { Colony } from '../../colonies/index.ts'
import { readCheckpoint } from '../checkpoints.ts'

type Wanted = Omit<Params<'diff'>, 'name'>

export async function diff(colony: Colony, wanted: Wanted = {}): Promise<Diff> {
  const { files, context, record } = colony
  const selection = await select(colony, wanted)
  return files.run(() => diffWorkspace(context.workspaces, record.workspace, selection))
}

export async function changedFiles(colony: Colony, wanted: Wanted = {}): Promise<Changes> {
  const { files, context, record } = colony
  const selection = await select(colony, wanted)
  return files.run(() => listChangedFiles(context.workspaces, record.workspace, selection))
}

async function select(colony: Colony, { from, to, paths }: Wanted) {
  const read = (id: string | undefined) => (id === undefined ? id : readCheckpoint(colony, id))
  return { from: await read(from), to: await read(to), paths }
}
