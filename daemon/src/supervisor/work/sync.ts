import { ColonyError, type Sync } from '#proto'
import type { ColonyFiles, Machine } from '../../contracts/machine/index.ts'
import { listFiles, readablePath } from '../../shared/git/index.ts'
import {
  requireAtRest,
  requireWhole,
  targetOf,
  type ChangedPaths,
  type Colony,
} from '../colonies/index.ts'
import { saveCheckpoint, type Conversations } from '../conversations/index.ts'
import { projectOf } from './checkout/project.ts'
import { followTarget, type Followed } from './follow-target.ts'
import { conflictPrompt } from './rules/conflict-prompt.ts'
import { requireFinished, requireRelated } from './rules/unfinished.ts'
import {
  commitToBuildOn,
  findOpenParent,
  type OpenParent,
  type ParentPorts,
} from './stack/parent.ts'
import { asParent, stack } from './stack/record.ts'

export type SyncPorts = ParentPorts & {
  machine: Pick<Machine, 'findLoss' | 'refs'>
  conversations: Pick<Conversations, 'prompt'>
  refreshDependencies: (colony: Colony, paths: ChangedPaths) => Promise<string[]>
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
  const { parent, warnings: inherited } = await findOpenParent(colony, target, ports)
  const followed = parent?.name ?? target
  if (remote && parent) {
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
  warnings.unshift(...inherited)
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
  }: { target: string; parent: OpenParent | undefined; resolve: boolean; remote: boolean },
  ports: SyncPorts,
) {
  const { name } = colony.record
  const project = projectOf(colony, ports)
  const { store } = project
  const warnings = []

  const onto: Followed = parent
    ? { name: parent.name, tip: await commitToBuildOn(store, parent.line, parent.name) }
    : await followTarget(project, files, target, remote)
  const { upstream } = onto
  await files.updateRefs()
  const from = await files.snapshot()
  requireFinished(name, from)
  requireRelated(name, target, from)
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

  await files.mark(onto.tip, parent?.parent.workspace)
  const labels = { target: onto.name, colony: name }
  const { to, conflicts } = await store.rebaseLine(from, onto.tip, labels)
  const hidden = (await store.listMarkedFiles(onto.tip, to.head))
    .map(readablePath)
    .filter((path) => !conflicts.some((one) => one.path === path))
  if (hidden.length > 0)
    warnings.push(
      `A commit has conflict markers in ${listFiles(hidden)}. The uncommitted edits resolve them, so keep those.`,
    )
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
  if (parent) stack.update(colony, { parent: asParent(parent.parent) })
  const changed = (await store.listChanges(from.tree, to.tree)).map(({ path }) =>
    readablePath(path),
  )
  return { base: onto.tip, checkpoint: id, changed, conflicts, warnings, upstream }
}
