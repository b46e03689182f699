import { ColonyError, type Merge } from '#proto'
import type { ColonyFiles } from '../../../contracts/machine/index.ts'
import { findOwnEdits } from '../checkout/move-branch.ts'
import { warnOfWorkingCopy } from '../checkout/target.ts'
import type { Checked } from './check.ts'
import { moveAndRecord, type JournalPorts } from './journal.ts'
import type { MergePlan } from './plan.ts'
import type { MergeWork } from './read.ts'
import { mergesOf } from './record.ts'
import { nothingToMerge } from './refusals.ts'
import { writeCommits } from './strategies.ts'

export type LandPorts = JournalPorts

const maxRememberedMerges = 20

/** Writes the commits and moves the branch. Gives nothing if the branch has moved since the plan. */
export async function landMerge(
  work: MergeWork,
  plan: MergePlan,
  checked: Checked,
  ports: LandPorts,
): Promise<Merge | undefined> {
  const { colony, target, strategy, task, project, report } = work
  const { name } = colony.record
  const { tip } = plan.onto
  const commit = await writeCommits(plan.writer, plan.commits, { ...checked, tip })
  const changes = await project.store.describeChanges(tip, commit)
  // The colony's files stay as they are, since its agent may be at work. So the new base is the
  // landed commit only if that holds nothing else.
  const base = checked.tree === work.ownTree ? commit : plan.workCommit
  const move = { branch: target, from: tip, to: commit, reason: `colony merge ${name}`, base }

  const hasLanded = await ports.machine.withFiles(colony.workspace, async (files) => {
    await requireUnmoved(work, files)
    report({ state: 'landing' })
    const ownEdits = await findOwnEdits(project, move)
    const landing = { ...move, earlierBase: work.base, task, ownEdits }
    const landings = [...(mergesOf(colony).landings ?? []), landing].slice(-maxRememberedMerges)
    return moveAndRecord(colony, files, { move, head: work.head, landings, task: null }, ports)
  })
  if (!hasLanded) return undefined
  report({ state: 'merged', commit })

  const warnings = [...work.warnings]
  if (checked.tree !== plan.tree) {
    warnings.push(`A commit hook changed files. To give ${name} those too: colony sync ${name}`)
  }
  warnings.push(...warnOfWorkingCopy(colony.workspace.checkout, plan.onto, commit))
  const landed = { colony: name, target, commit, strategy, commitCount: plan.commits.drafts.length }
  return { ...landed, files: changes, ...(warnings.length > 0 && { warnings }) }
}

/** Takes work that the target has already out of the colony's diff, and gives the refusal that says so. */
export async function catchUpWithTarget(
  work: MergeWork,
  plan: MergePlan,
  { machine }: LandPorts,
): Promise<ColonyError> {
  const { name, workspace } = work.colony.record
  await machine.withFiles(workspace, async (files) => {
    await requireUnmoved(work, files)
    const { tip } = plan.onto
    await files.noteMerge({
      branch: work.target,
      from: tip,
      to: tip,
      base: plan.workCommit,
      head: work.head,
    })
  })
  return nothingToMerge(
    name,
    `${work.target} already has all the changes of ${name}.`,
    work.warnings,
  )
}

async function requireUnmoved(
  { colony, moves, signal }: MergeWork,
  files: ColonyFiles,
): Promise<void> {
  signal.throwIfAborted()
  if ((await files.snapshot()).moves === moves) return
  const { name } = colony.record
  throw new ColonyError('wrong_state', `${name} was synced or rewound during its merge.`, {
    hint: `Nothing was changed. Merge it as it is now: colony merge ${name}`,
  })
}
