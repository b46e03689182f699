import { ColonyError } from '#proto'
import type { Decision } from '../../../contracts/agent-daemon/index.ts'
import { choicesIn, listAgents } from '../../../shared/agents/index.ts'
import {
  findRequest,
  findWithHistory,
  listRequests,
  listUnseen,
} from '../../conversations/index.ts'
import type { Daemon, Handlers } from '../daemon.ts'

export function agentHandlers({
  colonies,
  broods,
  conversations,
  agents,
  environment,
  db,
}: Pick<Daemon, 'colonies' | 'broods' | 'conversations' | 'agents' | 'environment' | 'db'>) {
  const decide = async (id: string, decision: Decision) => {
    const request = findRequest(db, id)
    if (!request.brood) await agents.decide(id, decision)
    else
      broods.decide(request.brood, id, decision.approve, decision.approve ? null : decision.reason)
    return request
  }

  return {
    agents: () => listAgents(environment),
    async prompt({ name, text }) {
      const actor = colonies.actor(name)
      await actor.settled()
      await conversations.prompt(actor.colony, text)
      return actor.colony.view
    },
    async interrupt({ name }) {
      const colony = colonies.get(name)
      await agents.interrupt(colony.id)
      return colony.view
    },
    async transcript({ name, cursor, limit }) {
      const { id } = colonies.byName(name) ?? findWithHistory(db, name) ?? colonies.get(name)
      const entries = await agents.transcript(id, { after: cursor, limit: limit + 1 })
      const items = entries.slice(0, limit)
      const next = String(items.at(-1)?.id ?? cursor)
      return { items, pagination: { cursor: next, hasMore: entries.length > limit, limit } }
    },
    inbox: ({ turns }) => [...listRequests(db), ...(turns ? listUnseen(colonies.list()) : [])],
    async markSeen({ name }) {
      const colony = name === undefined ? undefined : (colonies.byId(name) ?? colonies.get(name))
      const unseen = listUnseen(colony ? [colony.view] : colonies.list())
      for (const { id } of unseen) await agents.markSeen(id)
      return unseen
    },
    answer({ id, answers: given }) {
      const { questions, brood } = findRequest(db, id)
      if (brood) {
        throw new ColonyError('invalid_request', `${id} is an approval, not a question.`, {
          hint: `Decide with: colony approve ${id}, or colony deny ${id}`,
        })
      }
      const answers = given.map((one, at) =>
        Array.isArray(one) ? one : choicesIn(one, questions[at]),
      )
      return decide(id, { approve: true, always: false, answers })
    },
    approve: ({ id, always }) => decide(id, { approve: true, always }),
    deny: ({ id, reason }) => decide(id, { approve: false, reason: reason ?? null }),
  } satisfies Partial<Handlers>
}
