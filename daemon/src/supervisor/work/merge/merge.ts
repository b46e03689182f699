import { ColonyError, type Merge } from '#proto'
import { listChanges, withoutOwnFiles } from '../../../machine/store/index.ts'
import { readOwnCommits, type Snapshot } from '../../../machine/workspaces/index.ts'
import { readProjectConfig } from '../../../shared/config/index.ts'
import { readablePath } from '../../../shared/git/index.ts'
import type { Colony } from '../../colonies/index.ts'
import type { BranchMove } from '../checkout/move-branch.ts'
import { saveCheckpoint } from '../checkpoints.ts'
import { commitMessage } from '../rules/commit-message.ts'
import { vet } from './check.ts'
import { finishPendingMove, moveAndRecord } from './land.ts'
import { mergeSnapshot } from './plan.ts'
import { report } from './progress.ts'
import type { MergeWishes } from './queue.ts'

const maxRememberedMerges = 20

/** One colony's turn in the queue. Its files are held only at the start and the end, not during a check. */
export async function takeTurn(
  colony: Colony,
  target: string,
  wishes: MergeWishes,
  queuedAt: string,
): Promise<Merge> {
  const { workspaces, layout } = colony.context
  const { name, workspace, task } = colony.record
  using end = watchForEnd(colony, wishes.signal)
  end.signal.throwIfAborted()
  // Read afresh, so that a check which was added after the spawn counts.
  const config = await readProjectConfig(workspace.checkout, layout.templatesDir)
  const strategy = wishes.strategy ?? config.merge.strategy
  const lacksWords = wishes.message === undefined && task === null && colony.record.ip !== null

  const { snapshot, ownCommits } = await colony.files.run(async () => {
    await finishPendingMove(colony)
    await saveCheckpoint(colony, `before merge into ${target}`)
    report(colony, { state: 'rebasing', queuedAt })
    const snapshot = await workspaces.snapshot(workspace)
    const needsCommits = strategy !== 'squash' || lacksWords
    return { snapshot, ownCommits: needsCommits ? await readOwnCommits(colony, snapshot.base) : [] }
  })
  const { git } = workspaces.storeOf(workspace)
  const isSquash = strategy === 'squash'
  const since = (isSquash ? undefined : ownCommits.at(-1)?.tree) ?? snapshot.base
  const work = await withoutOwnFiles(git, workspace, since, snapshot.tree)
  const description = commitMessage(name, task, {
    ownMessages: isSquash ? ownCommits.map(({ message }) => message) : [],
    paths: (await listChanges(git, since, work)).map(({ path }) => readablePath(path)),
  })

  const merged = await mergeSnapshot(workspaces, workspace, {
    colony: name,
    target,
    snapshot,
    strategy,
    ownCommits,
    message: strategy === 'merge' ? description : (wishes.message ?? description),
    mergeMessage: wishes.message,
    vet: (candidate) => vet(colony, candidate, { config, target, strategy, signal: end.signal }),
    settle: (move) => colony.files.run(() => landMove(colony, move, snapshot, task, end.signal)),
  })
  report(colony, { state: 'merged', commit: merged.commit })
  return merged
}

async function landMove(
  colony: Colony,
  move: BranchMove,
  snapshot: Snapshot,
  task: string | null,
  signal: AbortSignal,
): Promise<boolean> {
  const { name, workspace, landings = [] } = colony.record
  const store = colony.context.workspaces.storeOf(workspace)
  signal.throwIfAborted()
  if ((await store.baseOf(workspace)) !== snapshot.base) {
    throw new ColonyError('wrong_state', `${name} was synced or rewound during its merge.`, {
      hint: `Nothing was changed. Merge it as it is now: colony merge ${name}`,
    })
  }
  if (move.from === move.to) return store.setBase(workspace, move.base).then(() => true)
  report(colony, { state: 'landing' })
  const landing = { ...move, earlierBase: snapshot.base, task }
  return moveAndRecord(colony, {
    move,
    landings: [...landings, landing].slice(-maxRememberedMerges),
    task: null,
  })
}

/** Aborts when the caller gives up, or when the colony is removed. */
function watchForEnd(colony: Colony, caller: AbortSignal | undefined) {
  const end = new AbortController()
  const look = () => {
    const { name, goal } = colony.record
    if (goal !== 'removed' && !caller?.aborted) return
    const why = goal === 'removed' ? 'ended by its removal' : 'cancelled'
    const hint = `Nothing was changed. To try again: colony ${goal === 'removed' ? 'restore' : 'merge'} ${name}`
    end.abort(new ColonyError('wrong_state', `The merge of ${name} was ${why}.`, { hint }))
  }
  colony.changes.on('change', look)
  caller?.addEventListener('abort', look)
  look()
  return {
    signal: end.signal,
    [Symbol.dispose]() {
      colony.changes.off('change', look)
      caller?.removeEventListener('abort', look)
    },
  }
}
