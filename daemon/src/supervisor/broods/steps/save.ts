import { countsOf } from '../../../shared/git/index.ts'
import type { Outcome, Step } from '../rules/state.ts'
import { requireColony, type StepScope } from './ports.ts'

/** Keeps the attempt's files as a commit, from which later tasks start. */
export async function save(step: Step, scope: StepScope): Promise<Outcome> {
  const { brood, machine } = scope
  const { workspace, origin } = requireColony(step, scope).record
  const store = machine.storeOf(workspace)
  const start = brood.task(step.task).attempts[step.attempt]?.start?.commit ?? origin.commit
  const commit = await machine.withFiles(workspace, async (files) => {
    const { tree } = await files.snapshot()
    const commit = await store.commit({ tree, parents: [start], message: `The task ${step.task}` })
    await files.keepTaskCommit(commit)
    return commit
  })
  return { type: 'saved', commit, changes: countsOf(await store.describeChanges(start, commit)) }
}
