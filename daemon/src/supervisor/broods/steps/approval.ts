import type { Request } from '#proto'
import { shortHash } from '../../../shared/system/index.ts'
import { closeRequest, listRequests, openRequest } from '../../conversations/index.ts'
import type { StateDb } from '../../state/index.ts'
import type { Brood } from '../brood.ts'
import { colonyNameOf } from '../rules/record.ts'
import type { Step } from '../rules/state.ts'
import type { StepScope } from './ports.ts'

export const requestIdOf = ({ record }: Brood, { key }: Step): string =>
  shortHash(`${record.id} ${key}`, 8)

export function ask(step: Step, { brood, db, now }: StepScope): void {
  const id = requestIdOf(brood, step)
  if (listRequests(db).some((request) => request.id === id)) return
  const task = brood.task(step.task)
  const { name, prompt, run } = task.plan
  const request: Request = {
    ...{ id, colony: colonyNameOf(brood.record, task, 0), brood: brood.record.name },
    ...{ kind: 'approval', tool: 'task', input: { task: name, prompt, run }, questions: [] },
    summary: prompt ?? run ?? '',
    createdAt: now().toISOString(),
  }
  openRequest(db, request)
}

/** Closes the requests of tasks that no longer wait. */
export function withdrawApprovals(db: StateDb, brood: Brood): void {
  const due = brood.steps
    .filter(({ type }) => type === 'ask')
    .map((step) => requestIdOf(brood, step))
  for (const { id, brood: name } of listRequests(db)) {
    if (name === brood.record.name && !due.includes(id)) closeRequest(db, id)
  }
}
