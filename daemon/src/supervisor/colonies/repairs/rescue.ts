import { ColonyError, type Output } from '#proto'
import type { Machine } from '../../../contracts/machine/index.ts'
import { requireCheckout } from '../../../shared/git/index.ts'
import type { Colonies } from '../colonies.ts'
import type { Colony } from '../colony.ts'

export interface RescuePorts {
  machine: Pick<Machine, 'withFiles' | 'findLoss'>
  colonies: Pick<Colonies, 'start' | 'stop'>
}

/** Makes a lost workspace or store again from what is left, and starts the colony. */
export async function rescueColony(
  colony: Colony,
  { machine, colonies }: RescuePorts,
): Promise<Output<'rescue'>> {
  const { name, origin, workspace } = colony.record
  requireCheckout(origin.checkout)
  if (!(await machine.findLoss(workspace))) {
    throw new ColonyError('wrong_state', `${name} has its workspace and its store.`, {
      hint: `To go back to earlier files, see: colony checkpoints ${name}`,
    })
  }
  await colonies.stop(name)
  colony.update({ isSetUp: false })
  const outcome = await machine.withFiles(workspace, (files) => files.rescue(origin))
  return { outcome, colony: await colonies.start(name, 'start') }
}
