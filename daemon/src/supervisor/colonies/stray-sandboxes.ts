import type { Logger } from 'pino'
import type { KeeperClient } from '../../contracts/keeper/index.ts'
import type { Machine } from '../../contracts/machine/index.ts'
import type { ColonyRecords } from './records.ts'

interface StrayPorts {
  keeper: Pick<KeeperClient, 'call'>
  machine: Pick<Machine, 'pool' | 'salvage'>
  records: Pick<ColonyRecords, 'ids'>
  log: Logger
}

/** Ends the sandboxes that the keeper holds for no colony, such as an earlier supervisor's spares. */
export async function endStraySandboxes(
  isKnown: (id: string) => boolean,
  { keeper, machine, records, log }: StrayPorts,
): Promise<void> {
  const unknown = (await keeper.call('list', {})).filter(({ id }) => !isKnown(id))
  machine.pool.sweep()
  // A colony whose record has been lost keeps running until `rebuild` gives it one.
  const strays = unknown.length > 0 ? await machine.salvage.listStrays(records.ids()) : []
  for (const { id } of unknown) {
    if (strays.some((stray) => stray.id === id && stray.kind === 'colony')) continue
    await keeper.call('destroy', { id, graceMs: 0 }).catch((error: unknown) => {
      log.error({ err: error, id }, 'a stray sandbox could not be ended')
    })
  }
}
