import type { Match, Search } from '../../contracts/agent-daemon/index.ts'
import { parseSearch, snippetOf } from '../../shared/agents/index.ts'
import type { Database } from '../../shared/sqlite/index.ts'

/** The entries that have every word, newest first, so that pages hold still while agents talk. */
export function search(
  database: Database,
  { text, colonyIds, before, limit, isWhole }: Search,
): Match[] {
  const { query, literals } = parseSearch(text)
  const [source, id] = query
    ? ['words(:query) CROSS JOIN updates ON sequence = words.rowid', 'words.rowid']
    : ['updates', 'sequence']
  const rows = database
    .prepare(
      `SELECT sequence AS entryId, colony_id AS colonyId, body ->> '$.entry.at' AS at,
              body ->> '$.entry.event.type' AS type, said
       FROM ${source}
       WHERE ${id} < :before AND said IS NOT NULL
         AND (:colonyIds IS NULL OR colony_id IN (SELECT value FROM json_each(:colonyIds)))
         AND NOT EXISTS (SELECT 1 FROM json_each(:literals) WHERE instr(lower(said), lower(value)) = 0)
       ORDER BY ${id} DESC LIMIT :limit`,
    )
    .all({
      ...(query && { query }),
      literals: JSON.stringify(literals),
      colonyIds: colonyIds ? JSON.stringify(colonyIds) : null,
      before: BigInt(before ?? Number.MAX_SAFE_INTEGER),
      limit,
    }) as (Omit<Match, 'snippet'> & { said: string })[]
  return rows.map(({ said, ...match }) => ({
    ...match,
    snippet: isWhole ? said : snippetOf(said, text),
  }))
}
