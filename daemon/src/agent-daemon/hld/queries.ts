import { z } from 'zod'
import { ColonyError, type TranscriptEntry } from '#proto'
import { method } from '../../shared/rpc/index.ts'
import type { Records } from '../records.ts'
import { conversationOf } from './conversation.ts'
import { OneSession, optional, text } from './params.ts'
import { sessionInfo, sessionState } from './shapes.ts'

const defaultPathCount = 20
const FileInput = z.object({ file_path: z.string() })

export function queryMethods(records: Records) {
  const latestFirst = () =>
    records
      .sessions()
      .reverse()
      .sort((a, b) => b.lastActivityAt.localeCompare(a.lastActivityAt))

  return {
    listSessions: () => ({ sessions: latestFirst().map(sessionInfo) }),

    getSessionLeaves: method(z.object({ filter: text }), ({ filter }) => {
      const all = latestFirst()
      const parents = new Set(all.map(({ parentId }) => parentId))
      const isFiltered = ['normal', 'archived', 'draft'].includes(filter ?? '')
      const leaves = all
        .filter(({ id }) => !parents.has(id))
        .filter(({ isArchived }) => !isFiltered || filter === (isArchived ? 'archived' : 'normal'))
      return { sessions: leaves.map(sessionInfo) }
    }),

    getSessionState: method(OneSession, ({ session_id }) => ({
      session: sessionState(records.session(session_id)),
    })),

    getConversation: method(z.object({ session_id: text, claude_session_id: text }), (params) => {
      const { session_id: sessionId, claude_session_id: agentSessionId } = params
      if (agentSessionId) {
        const segment = records.sessions().filter((one) => one.agentSessionId === agentSessionId)
        return { events: conversationOf(segment, records) }
      }
      if (!sessionId)
        throw new ColonyError('invalid_request', 'Give session_id or claude_session_id.')
      return { events: conversationOf(records.lineage(records.session(sessionId)), records) }
    }),

    getSessionSnapshots: method(OneSession, ({ session_id }) => ({
      snapshots: snapshotsIn(records.entriesOf(records.session(session_id).id)).reverse(),
    })),

    getRecentPaths: method(z.object({ limit: optional(z.int()) }), ({ limit = 0 }) => {
      const paths = [...Map.groupBy(latestFirst(), ({ workingDir }) => workingDir)].map(
        ([path, uses]) => ({ path, last_used: uses[0]?.lastActivityAt, usage_count: uses.length }),
      )
      return { paths: paths.slice(0, limit > 0 ? limit : defaultPathCount) }
    }),
  }
}

/** From the results of Read, never from the disk, where the agent could have left a link to anywhere. */
function snapshotsIn(entries: TranscriptEntry[]) {
  const paths = new Map<string, string | undefined>()
  return entries.flatMap(({ at, event }) => {
    if (event.type === 'tool_use' && event.tool === 'Read') {
      paths.set(event.toolUseId, FileInput.safeParse(event.input).data?.file_path)
    }
    if (event.type !== 'tool_result' || event.isError) return []
    const file_path = paths.get(event.toolUseId)
    const lines = event.text.split('\n').flatMap((line) => /^ *\d+[\t→](.*)/s.exec(line)?.[1] ?? [])
    if (!file_path || lines.length === 0) return []
    return { tool_id: event.toolUseId, file_path, content: lines.join('\n'), created_at: at }
  })
}
