import { ColonyError, freeName } from '#proto'
import type { Colony } from '../../colonies/index.ts'
import { newConversation } from '../../conversations/index.ts'
import type { MemberRecord } from '../members.ts'
import { fillPrompt } from '../rules/placeholders.ts'
import { colonyNameOf } from '../rules/record.ts'
import type { Outcome, Step } from '../rules/state.ts'
import { combineNeeds, type Combined } from './combine.ts'
import { awaitRunning, colonyOf, type StepScope } from './ports.ts'

export async function spawn(step: Step, scope: StepScope): Promise<Outcome> {
  const { brood, machine } = scope
  const task = brood.task(step.task)
  const { checkout } = brood.record.origin

  const combined = await combineNeeds(machine.storeOf(machine.locate('', checkout)), brood, task)
  const { start, conflicts } = combined
  const paths = conflicts.map(({ path }) => path)
  if (conflicts.length > 0 && task.plan.prompt === undefined) {
    const message = `The tasks that it needs (${task.plan.needs.join(', ')}) conflict in ${paths.join(', ')}.`
    throw new ColonyError('merge_conflict', `${message} Put a task with a prompt before it.`)
  }

  const colony = colonyOf(step, scope) ?? (await establish(step, scope, combined))
  await scope.introduceToSiblings(colony)
  await awaitRunning(colony, scope)
  const { name, agentName } = colony.record
  const agent = task.plan.prompt === undefined ? null : agentName
  const request = [
    `Before your task: the work of ${task.plan.needs.join(' and ')} was merged, and these files are in conflict:`,
    ...conflicts.map(({ path, description }) => `- ${JSON.stringify(path)}: ${description}`),
    'Resolve each so that both sides are kept, and remove every conflict marker. Editing the files is enough.',
  ].join('\n')
  return {
    type: 'spawned',
    colony: name,
    agent,
    start,
    conflicts: paths.length > 0 ? request : null,
  }
}

async function establish(step: Step, scope: StepScope, { base, tree }: Combined): Promise<Colony> {
  const { brood, colonies, log, signal } = scope
  const { id, name, owner, origin, allowAll, withChanges } = brood.record
  const task = brood.task(step.task)
  const { prompt, model, needs } = task.plan
  const params = {
    ...{ repo: origin.checkout, prompt, owner },
    withChanges: withChanges && needs.length === 0,
    agent: task.attempts[step.attempt]?.agent ?? undefined,
  }
  const { config } = await colonies.readSource(params)
  const source = { config, origin: { ...origin, commit: base } }
  const wanted = colonyNameOf(brood.record, task, step.attempt)
  const { objective } = brood.run.settings
  const description = prompt ?? `Run ${task.plan.name}: ${task.plan.run ?? ''}`
  const record = {
    ...(await colonies.describe(params, source)),
    seedTree: tree,
    ...(base !== origin.commit && { startsOn: 'tasks' as const }),
  }
  const talk = newConversation({
    allowAll,
    task: fillPrompt(description, (need) => `[the result of ${need}]`),
  })
  const member: MemberRecord = {
    brood: { id, name, objective, task: step.task, attempt: step.attempt, model },
  }
  // With no pause between this and `establish`, a cancel finds either the colony or none ever.
  signal.throwIfAborted()
  const actor = colonies.establish(
    freeName(wanted, (taken) => colonies.byName(taken) !== undefined),
    record,
    { ...talk, ...member },
  )
  actor.resume().catch((error: unknown) => log.error({ err: error }, 'a task did not come up'))
  return actor.colony
}
