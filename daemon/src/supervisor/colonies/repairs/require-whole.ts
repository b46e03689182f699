import type { Warning } from '#proto'
import {
  lossError,
  type Machine,
  type Spare,
  type SpareSource,
} from '../../../contracts/machine/index.ts'
import { isCheckout, requireCheckout } from '../../../shared/git/index.ts'
import type { Environment } from '../../../shared/system/index.ts'
import type { ColonyRecord } from '../rules/record.ts'
import { sharesHistory } from './shared-history.ts'

/** Refuses, with the way back, if the colony's checkout, store or workspace has gone. */
export async function requireWhole(
  { name, workspace }: ColonyRecord,
  machine: Pick<Machine, 'findLoss'>,
): Promise<void> {
  requireCheckout(workspace.checkout)
  const loss = await machine.findLoss(workspace)
  if (loss) throw lossError(loss, workspace, name)
}

/** For what only reads the store, and so works without the checkout and the workspace. */
export async function requireStore(
  { name, workspace }: ColonyRecord,
  machine: Pick<Machine, 'findLoss'>,
): Promise<void> {
  const loss = await machine.findLoss(workspace)
  if (loss && loss !== 'workspace') throw lossError(loss, workspace, name)
}

/** A spare, unless its workspace or its store has gone. */
export async function claimWhole(
  source: SpareSource,
  agentName: string,
  machine: Pick<Machine, 'findLoss' | 'pool'>,
): Promise<Spare | undefined> {
  const spare = await machine.pool.claim(source, agentName)
  if (!spare || !(await machine.findLoss(spare.workspace))) return spare
  await machine.pool.discard(spare.workspace)
  return undefined
}

/** For a spawn that is about to make a store. It may be no new project, but one that has lost something. */
export async function checkNewStore(
  { workspace }: ColonyRecord,
  others: ColonyRecord[],
  ports: { environment: Environment; machine: Pick<Machine, 'findLoss' | 'storeOf'> },
): Promise<Warning[]> {
  // A new store in the place of one that was only moved would keep it from being put back.
  for (const other of others)
    if (other.workspace.store === workspace.store) await requireWhole(other, ports.machine)

  const warnings = []
  for (const [place, records] of Map.groupBy(others, ({ origin }) => origin.checkout)) {
    if (isCheckout(place) || !(await sharesHistory(workspace.checkout, records, ports))) continue
    warnings.push({
      message: `This seems to be the repository that was at ${place}, whose colonies have lost it.`,
      hint: 'To have them follow it, run here: colony adopt',
    })
  }
  return warnings
}
