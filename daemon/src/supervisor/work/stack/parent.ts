import { ColonyError } from '#proto'
import type { Line, Machine, ProjectStore, Snapshot } from '../../../contracts/machine/index.ts'
import { listFiles, readablePath } from '../../../shared/git/index.ts'
import type { Colonies, Colony, ColonyRecords } from '../../colonies/index.ts'
import { projectOf, type ProjectPorts } from '../checkout/project.ts'
import { findTarget } from '../checkout/target.ts'
import { requireFinished } from '../rules/unfinished.ts'
import { mergesSince, parentOf, stack, type Parent } from './record.ts'

export type ParentPorts = ProjectPorts & {
  colonies: Pick<Colonies, 'byId'>
  records: Pick<ColonyRecords, 'byId'>
  machine: Pick<Machine, 'withFiles'>
}

/** How the work that a colony builds on stands. */
export type ParentState =
  | { kind: 'merged'; name: string }
  /** `below` is the colony that the removed one was stacked on. */
  | { kind: 'removed'; name: string; below: Parent | undefined }
  /** `hasWork` also counts what the child took from it earlier, wherever its HEAD is now. */
  | { kind: 'open'; name: string; parent: Colony; line: Line; hasWork: boolean }

export type OpenParent = Extract<ParentState, { kind: 'open' }>

/** It takes the locks of the child and of the parent in turn, so the caller must hold neither. */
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
  const parent = ports.colonies.byId(tie.id)
  const record = parent?.record ?? ports.records.byId(tie.id)
  const since = record ? mergesSince(tie, { record }) : []
  for (const to of since) if (await store.isAncestor(to, tip)) return { kind: 'merged', name }

  // The user can also land a colony's work through a pull request, or rewrite its merge.
  const isOnTarget = async ({ base, tree }: Snapshot) => {
    const merged = await store.mergeTrees(base, tip, tree)
    return merged.conflicts.length === 0 && merged.tree === (await store.treeOf(tip))
  }
  const taken = await ports.machine.withFiles(workspace, async (files) => {
    const line = await files.snapshot()
    return { base: await files.baseOfStack(line), tree: line.fork }
  })
  if (!parent) {
    return (await isOnTarget(taken))
      ? { kind: 'merged', name }
      : { kind: 'removed', name, below: record && parentOf({ record }) }
  }
  const line = await ports.machine.withFiles(parent.workspace, (files) => files.snapshot())
  const hasWork = line.tree !== (await store.treeOf(line.base))
  if (hasWork ? await isOnTarget(line) : since.length > 0) return { kind: 'merged', name }
  return { kind: 'open', name, parent, line, hasWork: hasWork || !(await isOnTarget(taken)) }
}

/** A commit with all of a parent's work, unless that is in no state to build on. */
export async function commitToBuildOn(
  store: ProjectStore,
  line: Line,
  name: string,
): Promise<string> {
  requireFinished(name, line)
  const marked = await store.listMarkedFiles(line.base, line.tree)
  if (marked.length === 0) return store.commitWork(line, name)
  throw new ColonyError(
    'merge_conflict',
    `${name} has conflict markers in ${listFiles(marked.map(readablePath))}.`,
    {
      hint: `Nothing was changed. Resolve them first, or have its agent do it: colony sync ${name} --resolve`,
    },
  )
}

/** Ends a colony's tie to its parent. In place of a removed one, it gets the next below. */
export async function leaveParent(
  child: Colony,
  state: ParentState,
  { machine }: ParentPorts,
): Promise<void> {
  const { id } = parentOf(child) ?? {}
  if (id === undefined) return
  await machine.withFiles(child.workspace, (files) =>
    files.leaveParent(id, state.kind !== 'removed'),
  )
  stack.update(child, { parent: state.kind === 'removed' ? state.below : undefined })
}

/** For a sync: gives the nearest colony below that is still open, and warns of work that becomes its own. */
export async function findOpenParent(child: Colony, target: string, ports: ParentPorts) {
  const warnings: string[] = []
  for (;;) {
    const state = await lookAtParent(child, target, ports)
    if (state === undefined || state.kind === 'open') return { parent: state, warnings }
    await leaveParent(child, state, ports)
    if (state.kind === 'removed')
      warnings.push(
        `${state.name} was removed before it was merged, so its work is now part of ${child.record.name}.`,
      )
  }
}

/** Refuses a merge ahead of the colonies below. Gives the parent to leave once the merge has landed. */
export async function requireMergedParent(
  child: Colony,
  target: string,
  ports: ParentPorts,
): Promise<ParentState | undefined> {
  const state = await lookAtParent(child, target, ports)
  const { name } = child.record
  if (state?.kind === 'removed') {
    throw new ColonyError(
      'wrong_state',
      `${name} builds on ${state.name}, which was removed before it was merged.`,
      {
        hint: `Merge that first, after colony restore ${state.name}. Or make its work part of ${name}: colony sync ${name}`,
      },
    )
  }
  if (state?.kind !== 'open' || !state.hasWork) return state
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
