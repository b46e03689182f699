import type { AgentLink, Match, Search } from '../../../contracts/agent-daemon/index.ts'
import { snippetOf } from '../../../shared/agents/index.ts'
import { stillMatches } from './rules/search.ts'
import type { Secrets } from './secrets.ts'

/** Searches as if the secrets had never been said, and cuts snippets only once they are out. */
export async function searchRedacted(secrets: Secrets, agents: AgentLink, search: Search) {
  const { text, limit } = search
  const kept: Match[] = []
  for (let { before } = search; kept.length < limit;) {
    const matches = await agents.search({ ...search, before, isWhole: true })
    const censor = await secrets.censor()
    for (const { snippet: said, ...match } of matches) {
      if (stillMatches(said, text, censor))
        kept.push({ ...match, snippet: snippetOf(censor(said), text) })
    }
    if (matches.length < limit) break
    before = matches.at(-1)?.entryId
  }
  return kept.slice(0, limit)
}
