import { ColonyError, type Colony as ColonyView, type Request, type UnseenTurn } from '#proto'
import type { AgentUpdate } from '../../contracts/agent-daemon/index.ts'
import type { Colony } from '../colonies/index.ts'
import type { Store } from '../state/index.ts'
import { noteTurnEnd } from '../work/index.ts'

export function listRequests(store: Store): Request[] {
  return store
    .sql('SELECT request FROM requests ORDER BY rowid')
    .all()
    .map((row) => JSON.parse(row.request as string) as Request)
}

export function listUnseen(colonies: ColonyView[]): UnseenTurn[] {
  return colonies
    .flatMap(({ id, name, agent }) => (agent.unseen ? { id, colony: name, ...agent.unseen } : []))
    .sort((a, b) => a.createdAt.localeCompare(b.createdAt))
}

export function findRequest(store: Store, id: string): Request {
  const request = listRequests(store).find((request) => request.id === id)
  if (request) return request
  throw new ColonyError('not_found', `No request ${id} is waiting; it may have been answered.`, {
    hint: 'See the ones that wait with: colony inbox',
  })
}

/** Stores what the agent daemon reports together with its number, so none is missed or doubled. */
export function storeAgentUpdate(store: Store, update: AgentUpdate, colony: Colony | undefined) {
  const advance = () => store.remember('agentSequence', update.sequence)
  if (
    update.type === 'agent' &&
    update.agent.state !== 'working' &&
    colony?.record.agent.state === 'working'
  ) {
    void colony.context.dependencies.mendFor(colony.record.workspace.id)
  }
  if (update.type === 'request_closed') closeRequest(store, update.requestId, advance)
  else if (!colony) store.commit(null, advance)
  else if (update.type === 'agent') colony.update({ agent: update.agent }, advance)
  else if (update.type === 'turn_ended') noteTurnEnd(colony, update, advance)
  else if (update.type === 'entry') {
    store.commitSoon({ type: 'transcript_grew', colonyId: colony.id, entry: update.entry }, advance)
  } else openRequest(store, update.request, advance)
}

export function openRequest(store: Store, request: Request, alsoWrite?: () => void): void {
  store.commit({ type: 'request_opened', request }, () => {
    store.sql('REPLACE INTO requests VALUES (?, ?)').run(request.id, JSON.stringify(request))
    alsoWrite?.()
  })
}

export function closeRequest(store: Store, requestId: string, alsoWrite?: () => void): void {
  store.commit({ type: 'request_closed', requestId }, () => {
    store.sql('DELETE FROM requests WHERE id = ?').run(requestId)
    alsoWrite?.()
  })
}
