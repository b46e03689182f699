import { ColonyError, type Sync } from '#proto'
import type { ColonyFiles, Machine, ProjectStore } from '../../contracts/machine/index.ts'
import { readablePath } from '../../shared/git/index.ts'
import {
  requireAtRest,
  requireWhole,
  targetOf,
  type ChangedPaths,
  type Colony,
} from '../colonies/index.ts'
import { saveCheckpoint, type Conversations } from '../conversations/index.ts'
import { projectOf, type Project } from './checkout/project.ts'
import { findTarget } from './checkout/target.ts'
import { conflictPrompt } from './rules/conflict-prompt.ts'
import { requireFinished } from './rules/unfinished.ts'
import { leaveParent, lookAtParent, type ParentPorts, type ParentState } from './stack/parent.ts'
import { asParent, stack } from './stack/record.ts'

export type SyncPorts = ParentPorts & {
  machine: Pick<Machine, 'findLoss' | 'refs'>
  conversations: Pick<Conversations, 'prompt'>
  refreshDependencies: (colony: Colony, paths: ChangedPaths) => Promise<string[]>
}

/** The commit to rebase on, and what people call it. */
interface Followed {
  name: string
  tip: string
  /** The target's upstream, such as `origin/main`, and whether `tip` has all of it. */
  upstream?: { name: string; isAhead: boolean }
}

/**
 * Conflicts are a result, not an error. With `resolve` the agent is prompted with them. With `remote`
 * the target's upstream is fetched, and followed together with the target.
 */
export async function sync(
  colony: Colony,
  { resolve = false, remote = false },
  ports: SyncPorts,
): Promise<Sync> {
  requireAtRest(colony)
  await requireWhole(colony.record, ports.machine)
  const { name, state } = colony.record
  const target = targetOf(colony.record)
  if (target === null) {
    throw new ColonyError('wrong_state', `${name} has no target branch to sync with.`, {
      hint: `Set merge.target in colony.toml, then: colony restart ${name}`,
    })
  }
  if (resolve && state !== 'running') {
    throw new ColonyError('wrong_state', `${name} is ${state}, so its agent cannot resolve.`, {
      hint: `Leave out --resolve, or start it first: colony start ${name}`,
    })
  }
  const parent = await lookAtParent(colony, target, ports)
  const followed = parent?.kind === 'open' ? parent.name : target
  if (remote && parent?.kind === 'open') {
    throw new ColonyError('wrong_state', `${name} is stacked on ${followed}, so it follows that.`, {
      hint: `Run: colony sync ${followed} --remote && colony sync ${name}`,
    })
  }
  if (remote) await ports.machine.refs.fetchUpstream(colony.workspace, target)
  const { changed, upstream, ...result } = await ports.machine.withFiles(
    colony.workspace,
    (files) => rebase(colony, files, { target, parent, resolve, remote }, ports),
  )
  const { conflicts, warnings } = result
  if (upstream?.isAhead)
    warnings.push(
      `${upstream.name} is ahead of ${target}. To follow it: colony sync ${name} --remote`,
    )
  const conflicted = conflicts.map(({ path }) => path)
  warnings.push(...(await ports.refreshDependencies(colony, { changed, conflicted })))
  const isHandedToAgent = resolve && conflicts.length > 0
  if (isHandedToAgent)
    await ports.conversations.prompt(colony, conflictPrompt(followed, result.base, conflicts), {
      isFollowUp: true,
    })
  return {
    colony: name,
    target: (remote ? upstream?.name : undefined) ?? followed,
    ...result,
    changedFiles: changed.length,
    isHandedToAgent,
  }
}

async function rebase(
  colony: Colony,
  files: ColonyFiles,
  {
    target,
    parent,
    resolve,
    remote,
  }: { target: string; parent: ParentState | undefined; resolve: boolean; remote: boolean },
  ports: SyncPorts,
) {
  const { name } = colony.record
  const project = projectOf(colony, ports)
  const { store } = project
  const warnings = []
  if (parent && parent.kind !== 'open') await leaveParent(colony, files, parent)
  if (parent?.kind === 'removed')
    warnings.push(
      `${parent.name} was removed before it was merged, so its work is now part of ${name}.`,
    )
  const onto: Followed =
    parent?.kind === 'open'
      ? { name: parent.name, tip: parent.commit }
      : await followTarget(project, files, target, remote)
  const { upstream } = onto
  await files.updateRefs()
  const from = await files.snapshot()
  requireFinished(name, from)
  const isCurrent =
    from.fork === onto.tip && (await store.treeOf(from.base)) === (await store.treeOf(onto.tip))

  const unresolved = await store.findUnresolved(from, onto.name)
  if (unresolved.length > 0 && !resolve) {
    const paths = unresolved.map(({ path }) => path).join(', ')
    throw new ColonyError('merge_conflict', `${name} still has conflict markers in ${paths}.`, {
      hint: `Resolve them first, or have the agent do it: colony sync ${name} --resolve`,
    })
  }
  if (unresolved.length > 0 || isCurrent) {
    if (!isCurrent) warnings.push(`${onto.name} has moved again. Sync once more afterwards.`)
    return {
      base: from.base,
      checkpoint: null,
      changed: [],
      conflicts: unresolved,
      warnings,
      upstream,
    }
  }

  await files.mark(onto.tip, parent?.kind === 'open' ? 'parent' : 'target')
  const labels = { target: onto.name, colony: name }
  const { to, conflicts } = await store.rebaseLine(from, onto.tip, labels)
  const { id } = await saveCheckpoint(colony, files, `before sync with ${onto.name}`)
  warnings.push(
    ...(await files.move({
      from,
      to,
      labels,
      reason: `colony: sync with ${onto.name}`,
      keepsStaged: true,
    })),
  )
  if (parent?.kind === 'open') stack.update(colony, { parent: asParent(parent.parent) })
  const changed = (await store.listChanges(from.tree, to.tree)).map(({ path }) =>
    readablePath(path),
  )
  return { base: onto.tip, checkpoint: id, changed, conflicts, warnings, upstream }
}

/** What a colony has from the target's upstream stays in it, also while the target lacks that. */
async function followTarget(
  { environment, workspace, store }: Project,
  files: ColonyFiles,
  name: string,
  takesUpstream: boolean,
): Promise<Followed> {
  const { tip } = await findTarget(environment, workspace.checkout, name)
  await store.fetch(tip)
  const { upstream } = await files.takeTargets()
  if (!upstream) return { name, tip }
  const taken =
    takesUpstream || upstream.tip === tip
      ? upstream.tip
      : await store.mergeBase((await files.snapshot()).fork, upstream.tip)
  const joined = taken === undefined ? tip : await joinUpstream(store, name, tip, taken)
  const isAhead = taken !== upstream.tip && !(await store.isAncestor(upstream.tip, joined))
  return {
    name,
    tip: joined,
    upstream: { name: upstream.ref.replace(/^refs\/\w+\//, ''), isAhead },
  }
}

/** A commit that has both the target's `tip` and what is `taken` from its upstream. */
async function joinUpstream(
  store: ProjectStore,
  name: string,
  tip: string,
  taken: string,
): Promise<string> {
  if (taken === tip || (await store.isAncestor(taken, tip))) return tip
  if (await store.isAncestor(tip, taken)) return taken
  const tree = await store.mergeCommits(tip, taken)
  if (tree === undefined) {
    throw new ColonyError('merge_conflict', `${name} conflicts with its upstream.`, {
      hint: `Nothing was changed. Bring them together in your checkout with git pull, then sync again.`,
    })
  }
  // With a fixed date, a second sync finds the same commit and has nothing to do.
  const signature = { date: '@1 +0000' }
  const draft = { tree, parents: [tip, taken], message: `Merge the upstream of ${name}\n` }
  return store.commit({ ...draft, author: signature, committer: signature })
}
