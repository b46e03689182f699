import { ColonyError, type Sync } from '#proto'
import type { ColonyFiles, Machine } from '../../contracts/machine/index.ts'
import { readablePath } from '../../shared/git/index.ts'
import type { Environment } from '../../shared/system/index.ts'
import { requireAtRest, targetOf, type ChangedPaths, type Colony } from '../colonies/index.ts'
import { saveCheckpoint, type Conversations } from '../conversations/index.ts'
import { findTarget } from './checkout/target.ts'
import { conflictPrompt } from './rules/conflict-prompt.ts'

export interface SyncPorts {
  environment: Environment
  machine: Pick<Machine, 'withFiles' | 'storeOf'>
  conversations: Pick<Conversations, 'prompt'>
  refreshDependencies: (colony: Colony, paths: ChangedPaths) => Promise<string[]>
}

/** Conflicts are a result, not an error. With `resolve` the agent is prompted with them. */
export async function sync(colony: Colony, { resolve = false }, ports: SyncPorts): Promise<Sync> {
  requireAtRest(colony)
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
  const { changed, ...result } = await ports.machine.withFiles(colony.workspace, (files) =>
    rebase(colony, files, { target, resolve }, ports),
  )
  const { conflicts, warnings } = result
  const conflicted = conflicts.map(({ path }) => path)
  warnings.push(...(await ports.refreshDependencies(colony, { changed, conflicted })))
  const isHandedToAgent = resolve && conflicts.length > 0
  if (isHandedToAgent)
    await ports.conversations.prompt(colony, conflictPrompt(target, conflicts), {
      isFollowUp: true,
    })
  return { colony: name, target, ...result, changedFiles: changed.length, isHandedToAgent }
}

async function rebase(
  colony: Colony,
  files: ColonyFiles,
  { target, resolve }: { target: string; resolve: boolean },
  { environment, machine }: SyncPorts,
) {
  const { name, workspace } = colony.record
  const store = machine.storeOf(workspace)
  const { tip } = await findTarget(environment, workspace.checkout, target)
  const from = await files.snapshot()
  const unresolved = await store.findUnresolved(from, target)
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
  const { tree, conflicts } = await store.rebaseTree(from, tip, { target, colony: name })
  const { id } = await saveCheckpoint(colony, files, `before sync with ${target}`)
  const warnings = await files.move({ from, to: { base: tip, tree } })
  await files.catchUpGit(colony.spec)
  const changes = await store.listChanges(from.tree, tree)
  const changed = changes.map(({ path }) => readablePath(path))
  return { base: tip, checkpoint: id, changed, conflicts, warnings }
}
