import type { Logger } from 'pino'
import { ColonyError, type Colony as ColonyView, type Params } from '#proto'
import type { Machine } from '../../../contracts/machine/index.ts'
import { requireCheckout } from '../../../shared/git/index.ts'
import type { Colonies } from '../../colonies/index.ts'
import { newConversation } from '../../conversations/index.ts'
import { commitToBuildOn } from './parent.ts'
import { asParent, type StackRecord } from './record.ts'

export interface SpawnOnPorts {
  colonies: Pick<Colonies, 'get' | 'readSource' | 'describe' | 'establish'>
  machine: Pick<Machine, 'withFiles' | 'storeOf'>
  log: Logger
}

export type SpawnOnRequest = Params<'spawn'> & { on: string; owner: string }

/** Makes a colony that starts on another's work, committed or not. Its own diff starts empty. */
export async function spawnOn(
  request: SpawnOnRequest,
  { colonies, machine, log }: SpawnOnPorts,
): Promise<ColonyView> {
  if (request.from !== undefined || request.withChanges) {
    throw new ColonyError(
      'invalid_request',
      `A colony on ${request.on} starts with the work of ${request.on} alone.`,
      {
        hint: 'Leave out --from and --with-changes, or --on.',
      },
    )
  }
  const parent = colonies.get(request.on)
  const { origin, name, workspace } = parent.record
  requireCheckout(workspace.checkout)
  const line = await machine.withFiles(workspace, (files) => files.snapshot())
  const commit = await commitToBuildOn(machine.storeOf(workspace), line, name)

  const { config } = await colonies.readSource({ repo: origin.checkout })
  const record = await colonies.describe(request, { config, origin: { ...origin, commit } })
  const parts = {
    ...newConversation(request),
    ...({ parent: asParent(parent) } satisfies StackRecord),
  }
  const actor = colonies.establish(
    request.name,
    { ...record, startsOn: { parent: workspace } },
    parts,
  )
  const settled = actor.resume()
  if (request.wait) await settled
  else settled.catch((error: unknown) => log.error({ err: error }, 'a colony did not come up'))
  return actor.colony.view
}
