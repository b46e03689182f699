import { createEffect, createSignal, on } from 'solid-js'
import type { Colony, Sync } from '#proto'
import { ColonyError } from '#proto/errors'
import { syncOutcome } from '#proto/wording'
import { call } from '../daemon/api.ts'
import { toast } from '../ui/toasts.tsx'

/** Conflicts that a sync has left in the colony's files. */
type Leftover = Pick<Sync, 'conflicts' | 'checkpoint'> & { message: string }
export type Syncing = ReturnType<typeof createSyncing>

export function createSyncing(colony: Colony, afterwards: () => unknown) {
  const { name } = colony
  const [leftover, setLeftover] = createSignal<Leftover>()
  const dismiss = () => setLeftover(undefined)
  // To undo the sync after a turn or a merge would undo that too.
  createEffect(on([() => colony.agent.state, () => colony.merge?.state], dismiss))

  async function sync(options: { resolve?: boolean; remote?: boolean }) {
    try {
      const result = await call('sync', { name, ...options })
      const { conflicts, checkpoint, isHandedToAgent, warnings } = result
      const message = syncOutcome(result)
      const isLeft = conflicts.length > 0 && !isHandedToAgent
      setLeftover(isLeft ? { message, conflicts, checkpoint } : undefined)
      if (!isLeft) toast(message, { tone: 'success', hint: warnings.join('\n') })
    } catch (error) {
      if (!(error instanceof ColonyError && error.code === 'merge_conflict')) throw error
      setLeftover({ message: error.message, conflicts: [], checkpoint: null })
    }
    afterwards()
  }

  async function undo(checkpoint: string) {
    await call('rewind', { name, checkpoint, filesOnly: true })
    dismiss()
    afterwards()
  }

  return {
    leftover,
    dismiss,
    undo,
    sync: () => sync({}),
    syncRemote: () => sync({ remote: true }),
    resolve: () => sync({ resolve: true }),
  }
}
