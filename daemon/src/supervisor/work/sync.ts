import { ColonyError, type Sync } from '#proto'
import {
  conflictPrompt,
  findUnresolved,
  listChanges,
  rebaseTree,
} from '../../machine/store/index.ts'
import { readablePath } from '../../shared/git/index.ts'
import { catchUpGit, refreshDependencies, requireAtRest, type Colony } from '../colonies/index.ts'
import { prompt } from '../conversations/index.ts'
import { findTarget } from './checkout/target.ts'
import { saveCheckpoint } from './checkpoints.ts'

/** Conflicts are a result, not an error. With `resolve` the agent is prompted with them. */
export async function sync(colony: Colony, { resolve = false } = {}): Promise<Sync> {
  requireAtRest(colony)
  const { name, state } = colony.record
  const { target } = colony.view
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
  const { changed, ...result } = await colony.files.run(() => rebase(colony, target, resolve))
  const { conflicts, warnings } = result
  const conflicted = conflicts.map(({ path }) => path)
  warnings.push(...(await refreshDependencies(colony, changed, conflicted)))
  const isHandedToAgent = resolve && conflicts.length > 0
  if (isHandedToAgent) await prompt(colony, conflictPrompt(target, conflicts), { isFollowUp: true })
  return { colony: name, target, ...result, changedFiles: changed.length, isHandedToAgent }
}

async function rebase(colony: Colony, target: string, resolve: boolean) {
  const { workspaces } = colony.context
  const { name, workspace } = colony.record
  const store = workspaces.storeOf(workspace)
  const { tip } = await findTarget(workspaces, workspace.checkout, target)
  const from = await workspaces.snapshot(workspace)
  const unresolved = await findUnresolved(store.git, from, target)
  if (unresolved.length > 0 && !resolve) {
    const paths = unresolved.map(({ path }) => path).join(', ')
    throw new ColonyError('merge_conflict', `${name} still has conflict markers in ${paths}.`, {
      hint: `Resolve them first, or have the agent do it: colony sync ${name} --resolve`,
    })
  }
  if (unresolved.length > 0 || from.base === tip) {
    const warnings =
      from.base === tip ? [] : [`${target} has moved again. Sync once more afterwards.`]
    return { base: from.base, checkpoint: null, changed: [], conflicts: unresolved, warnings }
  }

  await store.fetch(tip)
  const { tree, conflicts } = await rebaseTree(store.git, from, tip, { target, colony: name })
  const { id } = await saveCheckpoint(colony, `before sync with ${target}`)
  const warnings = await workspaces.move(workspace, { from, to: { base: tip, tree } })
  await catchUpGit(colony)
  const changes = await listChanges(store.git, from.tree, tree)
  const changed = changes.map(({ path }) => readablePath(path))
  return { base: tip, checkpoint: id, changed, conflicts, warnings }
}
