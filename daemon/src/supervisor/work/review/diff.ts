import type { Changes, Diff, Params } from '#proto'
import type { Machine } from '../../../contracts/machine/index.ts'
import type { Colony } from '../../colonies/index.ts'
import { readCheckpoint } from '../checkpoints.ts'

export interface DiffPorts {
  machine: Pick<Machine, 'withFiles' | 'storeOf'>
}

export type DiffRequest = Omit<Params<'diff'>, 'name'>

export async function diff(colony: Colony, request: DiffRequest, ports: DiffPorts): Promise<Diff> {
  const selection = await select(colony, request, ports)
  return ports.machine.withFiles(colony.workspace, (files) => files.diff(selection))
}

export async function changedFiles(
  colony: Colony,
  request: DiffRequest,
  ports: DiffPorts,
): Promise<Changes> {
  const selection = await select(colony, request, ports)
  return ports.machine.withFiles(colony.workspace, (files) => files.changes(selection))
}

async function select(colony: Colony, { from, to, paths }: DiffRequest, { machine }: DiffPorts) {
  const read = (id: string | undefined) =>
    id === undefined ? id : readCheckpoint(colony, id, machine.storeOf(colony.workspace))
  return { from: await read(from), to: await read(to), paths }
}
