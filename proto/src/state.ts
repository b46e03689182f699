import type { Request, TranscriptEntry } from './agents.ts'
import type { Brood } from './broods.ts'
import type { Colony } from './colonies.ts'

export type Change =
  | { type: 'colony_changed'; colony: Colony }
  | { type: 'colony_removed'; colonyId: string }
  | { type: 'request_opened'; request: Request }
  | { type: 'request_closed'; requestId: string }
  | { type: 'transcript_grew'; colonyId: string; entry: TranscriptEntry }
  /** After the first, it has only the tasks that changed. */
  | { type: 'brood_changed'; brood: Brood }
  | { type: 'brood_removed'; broodId: string }

export type Event = Change & { sequence: number; at: string }

/** Everything as it was after the event with this sequence number. */
export interface Snapshot {
  sequence: number
  colonies: Colony[]
  requests: Request[]
  broods: Brood[]
}

/** How every client gets from a snapshot and the events after it to the present. */
export function applyEvent(state: Snapshot, event: Event): Snapshot {
  if (event.sequence <= state.sequence) return state
  const next = { ...state, sequence: event.sequence }
  switch (event.type) {
    case 'colony_changed':
      return {
        ...next,
        colonies: withItem(state.colonies, event.colony),
        requests: withNameOf(event.colony, state),
      }
    case 'colony_removed':
      return { ...next, colonies: state.colonies.filter(({ id }) => id !== event.colonyId) }
    case 'request_opened':
      return { ...next, requests: withItem(state.requests, event.request) }
    case 'request_closed':
      return { ...next, requests: state.requests.filter(({ id }) => id !== event.requestId) }
    case 'brood_changed':
      return { ...next, broods: withItem(state.broods, withAllTasks(event.brood, state.broods)) }
    case 'brood_removed':
      return { ...next, broods: state.broods.filter(({ id }) => id !== event.broodId) }
    default:
      return next
  }
}

/** A colony's requests follow it when it is renamed. */
function withNameOf({ id, name }: Colony, { colonies, requests }: Snapshot): Request[] {
  const formerName = colonies.find((colony) => colony.id === id)?.name ?? name
  if (formerName === name) return requests
  return requests.map((request) =>
    request.colony === formerName && !request.brood ? { ...request, colony: name } : request,
  )
}

function withAllTasks(changed: Brood, broods: Brood[]): Brood {
  const known = broods.find(({ id }) => id === changed.id)
  if (!known) return changed
  const news = new Map(changed.tasks.map((task) => [task.name, task]))
  return { ...changed, tasks: known.tasks.map((task) => news.get(task.name) ?? task) }
}

function withItem<Item extends { id: string }>(items: Item[], item: Item): Item[] {
  const index = items.findIndex(({ id }) => id === item.id)
  return index === -1 ? [...items, item] : items.with(index, item)
}
