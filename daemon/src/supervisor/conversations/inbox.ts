import { ColonyError, type Colony as ColonyView, type Request, type UnseenTurn } from '#proto'
import type { StateDb } from '../state/index.ts'

export function listRequests(db: StateDb): Request[] {
  return db
    .sql('SELECT request FROM requests ORDER BY rowid')
    .all()
    .map((row) => JSON.parse(row.request as string) as Request)
}

export function listUnseen(colonies: ColonyView[]): UnseenTurn[] {
  return colonies
    .flatMap(({ id, name, agent }) => (agent.unseen ? { id, colony: name, ...agent.unseen } : []))
    .sort((a, b) => a.createdAt.localeCompare(b.createdAt))
}

export function findRequest(db: StateDb, id: string): Request {
  const request = listRequests(db).find((request) => request.id === id)
  if (request) return request
  throw new ColonyError('not_found', `No request ${id} is waiting; it may have been answered.`, {
    hint: 'See the ones that wait with: colony inbox',
  })
}

export function openRequest(db: StateDb, request: Request, alsoWrite?: () => void): void {
  db.commit({ type: 'request_opened', request }, () => {
    db.sql('REPLACE INTO requests VALUES (?, ?)').run(request.id, JSON.stringify(request))
    alsoWrite?.()
  })
}

export function closeRequest(db: StateDb, requestId: string, alsoWrite?: () => void): void {
  db.commit({ type: 'request_closed', requestId }, () => {
    db.sql('DELETE FROM requests WHERE id = ?').run(requestId)
    alsoWrite?.()
  })
}
