import { ColonyError } from '#proto'
import type { Colony } from './colony.ts'
import { introduceToSiblings, renameSandbox, type ProvisionPorts } from './provision.ts'

export type RenamePorts = ProvisionPorts & {
  /** Tells the other features of a colony's new name. It can be repeated. */
  onRenamed(colony: Colony): Promise<void>
}

/** Gives the name in the record to all else that carries it. It can be repeated after a crash. */
export async function followRename(colony: Colony, ports: RenamePorts): Promise<void> {
  const { name, formerName, ip } = colony.record
  if (formerName === undefined) return
  await ports.machine
    .withFiles(colony.workspace, (files) => files.nameBranch(name))
    .catch((error: unknown) =>
      colony.note(`Its branch is renamed at the next start. ${ColonyError.from(error).message}`),
    )
  if (ip !== null) await renameSandbox(colony, ports)
  await introduceToSiblings(colony, ports)
  await ports.onRenamed(colony)
  colony.update({ formerName: undefined })
}
