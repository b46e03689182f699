import { ColonyError, type Output } from '#proto'
import type { Colonies } from '../colonies/index.ts'
import type { Broods } from './broods.ts'
import { coloniesOf, membershipOf } from './members.ts'

export interface PickPorts {
  broods: Pick<Broods, 'all'>
  colonies: Pick<Colonies, 'get' | 'all' | 'remove'>
}

/** Makes this colony's attempt the one that counts, and removes the others. */
export async function pick(name: string, { broods, colonies }: PickPorts): Promise<Output<'pick'>> {
  const member = membershipOf(colonies.get(name))
  const brood = broods.all().find(({ record }) => record.id === member?.id)
  if (!member || !brood) {
    throw new ColonyError('wrong_state', `${name} is no attempt of a brood.`, {
      hint: 'Make some with: colony spawn --attempts 3 --prompt TEXT',
    })
  }
  const { task, attempt } = member
  const { state, chosen } = brood.task(task)
  if (state === 'running') {
    throw new ColonyError('wrong_state', `The attempts of ${member.name} are still at work.`, {
      hint: `Wait for them: colony brood wait ${member.name}. Or end them: colony brood cancel ${member.name}`,
    })
  }
  const heir = brood.run.tasks.find(
    ({ plan, attempts }) => plan.needs.includes(task) && attempts.length > 0,
  )
  if (heir && chosen !== attempt) {
    throw new ColonyError(
      'wrong_state',
      `${heir.plan.name} has built on another attempt already.`,
      {
        hint: `To land this one by itself: colony merge ${name}`,
      },
    )
  }
  brood.apply({ type: 'picked', task, attempt })
  const removed = coloniesOf(member.id, colonies)
    .filter((colony) => {
      const other = membershipOf(colony)
      return other?.task === task && other.attempt !== attempt
    })
    .map(({ record }) => record.name)
  await Promise.all(removed.map((other) => colonies.remove(other)))
  return { brood: brood.view, removed }
}
