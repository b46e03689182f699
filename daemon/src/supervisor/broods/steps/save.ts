import { placesOf } from '../../../machine/store/index.ts'
import type { Outcome, Step } from '../rules/state.ts'
import { requireColony, type Job } from './job.ts'

/** Keeps the attempt's files as a commit, from which later tasks start. */
export async function save(step: Step, job: Job): Promise<Outcome> {
  const { files, record } = requireColony(step, job)
  const { workspaces } = job.context
  const { git } = workspaces.storeOf(record.workspace)
  const start =
    job.brood.task(step.task).attempts[step.attempt]?.start?.commit ?? record.origin.commit
  const { tree } = await files.run(() => workspaces.snapshot(record.workspace))
  const commit = await git.text(['commit-tree', '-p', start, tree], `The task ${step.task}`)
  await git.bytes(['update-ref', placesOf(record.workspace).taskRef, commit])

  const summary = await git.text(['diff-tree', '-r', '-M', '--shortstat', start, commit])
  const count = (word: string) => Number(new RegExp(`(\\d+) ${word}`).exec(summary)?.[1] ?? 0)
  const changes = {
    files: count('file'),
    additions: count('insertion'),
    deletions: count('deletion'),
  }
  return { type: 'saved', commit, changes }
}
