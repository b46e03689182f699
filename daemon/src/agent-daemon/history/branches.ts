import { randomUUID } from 'node:crypto'
import { join, relative } from 'node:path'
import { ColonyError, type AgentEvent } from '#proto'
import type { Inheritance } from '../../contracts/agent-daemon/index.ts'
import type { Journal } from '../journal.ts'
import type { Records } from '../records.ts'
import type { Session } from '../schema.ts'

type Rewind = Extract<AgentEvent, { type: 'rewind' }>

/** Makes the next prompt follow on from an earlier turn. No turn is deleted, so it can be undone. */
export function rewindConversation(journal: Journal, colonyId: string, rewind: Rewind): void {
  const { records } = journal
  const sessions = records.sessionsOf(colonyId)
  const newest = sessions.at(-1)
  if (!newest) return
  if (sessions.some(({ endedAt }) => !endedAt)) {
    throw new ColonyError('wrong_state', 'The agent has begun a turn, so its conversation stays.', {
      hint: 'Interrupt it, then rewind again.',
    })
  }
  const kept = new Set(turnsUpTo(records, colonyId, rewind.entryId).map(({ id }) => id))
  journal.write(() => {
    for (const session of sessions) {
      records.save('sessions', { ...session, isUndone: kept.has(session.id) ? undefined : true })
    }
    journal.addEntry(newest.id, rewind)
  })
}

/** Copies turns to a fork, and gives the id of the entry that ends the last of them. */
export function inheritConversation(journal: Journal, { parentId, entryId, child }: Inheritance) {
  const { records } = journal
  const turns = turnsUpTo(records, parentId, entryId)
  if (turns.length === 0) return 0
  const parent = records.colony(parentId)
  return journal.write(() => {
    records.save('colonies', { ...parent, ...child, isRunning: false })
    let previous: Session | undefined
    for (const turn of turns) {
      const { outcome = 'completed', text, mark } = turn.result ?? {}
      previous = {
        ...turn,
        ...{ id: randomUUID(), runId: randomUUID(), colonyId: child.id, parentId: previous?.id },
        ...{ isInherited: true, isSeen: true, isUndone: undefined, skipPermissions: undefined },
        workingDir: join(child.workspace, relative(parent.workspace, turn.workingDir)),
        status: 'completed',
        result: { outcome, text, mark },
      }
      journal.addSession(previous)
      const events = records.entriesOf(turn.id).map(({ event }) => event)
      journal.addEntry(previous.id, ...events.filter(({ type }) => type !== 'rewind'))
    }
    return records.lastEntryId(child.id)
  })
}

/** A fork's first turn with another agent has no parent, but follows on from what it inherited. */
function turnsUpTo(records: Records, colonyId: string, entryId: number): Session[] {
  const last = records.sessionOfEntry(entryId)
  if (last?.colonyId !== colonyId) return []
  const lineage = records.lineage(last)
  if (lineage[0]?.isInherited) return lineage
  return [...records.sessionsOf(colonyId).filter(({ isInherited }) => isInherited), ...lineage]
}
