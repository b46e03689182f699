import { basename } from 'node:path'
import type { Page, Params, SearchHit } from '#proto'
import type { AgentLink } from '../../../contracts/agent-daemon/index.ts'
import type { StateDb } from '../../state/index.ts'
import { select, type Identity } from '../rules/selection.ts'

export interface SearchPorts {
  db: StateDb
  agents: Pick<AgentLink, 'search'>
}

export async function searchHistory(
  { db, agents }: SearchPorts,
  { text, cursor, limit, ...filter }: Params<'search'>,
  search = agents.search.bind(agents),
): Promise<Page<SearchHit>> {
  const colonies = new Map(select(withHistory(db), filter).map((one) => [one.id, one]))
  const colonyIds = [...colonies.keys()]
  const before = cursor === 0 ? undefined : cursor
  const matches = await search({ text, colonyIds, before, limit: limit + 1 })
  const items = matches.slice(0, limit).flatMap((match) => {
    const colony = colonies.get(match.colonyId)
    if (!colony) return []
    const { name, repo, isRemoved } = colony
    return { colony: name, project: basename(repo), isRemoved, ...match }
  })
  const next = String(items.at(-1)?.entryId ?? cursor ?? 0)
  return { items, pagination: { cursor: next, hasMore: matches.length > limit, limit } }
}

/** By id, or else the colony that has this name or had it last. */
export function findWithHistory(db: StateDb, nameOrId: string): Identity | undefined {
  return withHistory(db).find(({ id, name }) => [id, name].includes(nameOrId.toLowerCase()))
}

/** The colonies that `gc` has not dropped: those that exist, then the last removed. */
export function withHistory(db: StateDb): Identity[] {
  const rows = db
    .sql(
      `SELECT id, name, record ->> '$.origin.checkout' AS repo, removed_at AS removedAt
       FROM colonies ORDER BY removed_at DESC NULLS FIRST`,
    )
    .all() as { id: string; name: string; repo: string; removedAt: string | null }[]
  return rows.map(({ removedAt, ...row }) => ({ ...row, isRemoved: removedAt !== null }))
}
