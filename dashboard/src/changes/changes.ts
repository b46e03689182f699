import { batch, createEffect, createMemo, createSignal, on } from 'solid-js'
import type { Changes, Colony, Commit } from '#proto'
import { inTreeOrder } from '#proto/file-tree'
import { turnsOf, type Turn } from '#proto/reading'
import { call } from '../daemon/api.ts'
import { connection } from '../daemon/live.ts'

export type Trees = Pick<Changes, 'fromTree' | 'toTree'>

/** The commits, and the changed files of one turn or of all, kept up to date while visible. */
export function followChanges(colony: Colony, isVisible: () => boolean) {
  const { name } = colony
  const [changes, setChanges] = createSignal<Changes & { turn: Turn | undefined }>()
  const [commits, setCommits] = createSignal<Commit[]>([])
  const [turns, setTurns] = createSignal<Turn[]>([])
  const [turn, setTurn] = createSignal<Turn>()
  const [error, setError] = createSignal<unknown>()
  let isReading = false
  let isDue = false

  async function read() {
    const wanted = turn()
    const [found, checkpoints, own] = await Promise.all([
      call('changes', { name, from: wanted?.from, to: wanted?.to }),
      call('checkpoints', { name }),
      call('commits', { name }),
    ])
    const shown = changes()
    const all = turnsOf(checkpoints)
    batch(() => {
      setError(undefined)
      setCommits(own)
      if (all.length !== turns().length) setTurns(all)
      if (shown && areSame(shown, found) && shown.turn === wanted) return
      setChanges({ ...found, files: inTreeOrder(found.files), turn: wanted })
    })
  }

  /** One reading at a time, however fast the files change. */
  async function refresh(): Promise<void> {
    isDue = isReading
    if (isReading) return
    isReading = true
    await read().catch(setError)
    isReading = false
    if (isDue) await refresh()
  }

  const news = createMemo(() =>
    [colony.tree, colony.changes.files, colony.state, colony.agent.state, colony.merge?.state]
      .concat(colony.head, colony.parent, connection().state)
      .join(),
  )
  createEffect(on([news, turn, isVisible], () => isVisible() && void refresh()))
  return { changes, commits, turns, turn, setTurn, error, refresh }
}

export const areSame = (one: Trees, other: Trees): boolean =>
  one.fromTree === other.fromTree && one.toTree === other.toTree
