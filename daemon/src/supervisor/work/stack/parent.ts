import { ColonyError } from '#proto'
import type { ColonyFiles, Machine } from '../../../contracts/machine/index.ts'
import type { Colonies, Colony, ColonyRecords } from '../../colonies/index.ts'
import { projectOf, type ProjectPorts } from '../checkout/project.ts'
import { findTarget } from '../checkout/target.ts'
import { requireFinished } from '../rules/unfinished.ts'
import { mergesSince, parentOf, stack } from './record.ts'

export type ParentPorts = ProjectPorts & {
  colonies: Pick<Colonies, 'byId'>
  records: Pick<ColonyRecords, 'byId'>
  machine: Pick<Machine, 'withFiles'>
}

/** How the work that a colony builds on stands. */
export type ParentState =
  | { kind: 'merged' | 'removed'; name: string }
  /** `commit` has all of the parent's work. */
  | { kind: 'open'; name: string; parent: Colony; commit: string; hasWork: boolean }

/** It takes the locks of the parent and then of the child, so the caller must hold neither. */
export async function lookAtParent(
  child: Colony,
  target: string,
  ports: ParentPorts,
): Promise<ParentState | undefined> {
  const tie = parentOf(child)
  if (!tie) return undefined
  const { name } = tie
  const { environment, workspace, store } = projectOf(child, ports)
  const { tip } = await findTarget(environment, workspace.checkout, target)
  await store.fetch(tip)
  const tipTree = await store.treeOf(tip)
  const parent = ports.colonies.byId(tie.id)
  const record = parent?.record ?? ports.records.byId(tie.id)
  const since = record ? mergesSince(tie, { record }) : []
  for (const to of since) if (await store.isAncestor(to, tip)) return { kind: 'merged', name }

  if (!parent) {
    const { fork } = await ports.machine.withFiles(workspace, (files) => files.snapshot())
    return { kind: (await store.mergeCommits(tip, fork)) === tipTree ? 'merged' : 'removed', name }
  }
  const line = await ports.machine.withFiles(parent.workspace, (files) => files.snapshot())
  requireFinished(name, line)
  const hasWork = line.tree !== (await store.treeOf(line.base))
  // The user can also land a colony's work through a pull request, or rewrite its merge.
  const isOnTarget = hasWork
    ? (await store.mergeTrees(line.base, tipTree, line.tree)).tree === tipTree
    : since.length > 0
  if (isOnTarget) return { kind: 'merged', name }
  const isAboveWork = !hasWork && (await lookAtParent(parent, target, ports).then(blocksMerge))
  return {
    kind: 'open',
    name,
    parent,
    hasWork: hasWork || isAboveWork,
    commit: await store.commitWork(line, name),
  }
}

/** Ends a colony's tie to its parent. */
export async function leaveParent(
  child: Colony,
  files: ColonyFiles,
  { kind }: ParentState,
): Promise<void> {
  await files.leaveParent(kind !== 'removed')
  stack.update(child, { parent: undefined })
}

/** Refuses a merge ahead of the colonies below, and otherwise ends the tie to them. */
export async function requireMergedParent(
  child: Colony,
  target: string,
  ports: ParentPorts,
): Promise<void> {
  const state = await lookAtParent(child, target, ports)
  if (!state) return
  const { name } = child.record
  if (state.kind === 'removed') {
    throw new ColonyError(
      'wrong_state',
      `${name} builds on ${state.name}, which was removed before it was merged.`,
      {
        hint: `Merge that first, after colony restore ${state.name}. Or make its work part of ${name}: colony sync ${name}`,
      },
    )
  }
  if (!blocksMerge(state))
    return ports.machine.withFiles(child.workspace, (files) => leaveParent(child, files, state))
  const order = [name]
  for (
    let below: ParentState | undefined = state;
    below?.kind === 'open';
    below = await lookAtParent(below.parent, target, ports)
  ) {
    if (below.hasWork) order.unshift(below.name)
  }
  throw new ColonyError(
    'wrong_state',
    `${name} builds on ${state.name}, which has not been merged.`,
    {
      hint: `Nothing was changed. Merge them in order: colony merge ${order.join(' ')}`,
      details: { order },
    },
  )
}

const blocksMerge = (state: ParentState | undefined) =>
  state?.kind === 'removed' || (state?.kind === 'open' && state.hasWork)
