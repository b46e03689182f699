import { may, type Identity, type Output, type Permission } from '#proto'
import { listRequests } from '../conversations/index.ts'
import type { Call, Daemon } from './daemon.ts'
import { withResources } from './follow-resources.ts'

const batchSize = 500

export function followState(
  daemon: Daemon,
  { after, resources }: { after?: number | null; resources?: boolean },
  { signal, identity }: Pick<Call, 'signal' | 'identity'>,
): AsyncIterable<Output<'events'>[]> {
  const all = followEvents(daemon, after ?? undefined, signal)
  const events =
    may(identity, 'agents:read') && may(identity, 'broods:read') ? all : permitted(all, identity)
  return resources ? withResources(daemon, events) : events
}

/** The stream has more than colonies in it. */
export function permissionToRead(eventType: string): Permission {
  if (eventType.startsWith('colony_')) return 'colonies:read'
  return eventType.startsWith('brood_') ? 'broods:read' : 'agents:read'
}

async function* permitted(batches: AsyncIterable<Output<'events'>[]>, identity: Identity) {
  const [agents, broods] = [may(identity, 'agents:read'), may(identity, 'broods:read')]
  for await (const batch of batches) {
    yield batch.flatMap((item): Output<'events'>[] => {
      if (item.type === 'snapshot')
        return [
          { ...item, requests: agents ? item.requests : [], broods: broods ? item.broods : [] },
        ]
      return may(identity, permissionToRead(item.type)) ? [item] : []
    })
  }
}

/**
 * A snapshot, unless the client can resume, and then every event in order. Events are read from
 * the log at the client's own pace, so a stalled client costs no memory and misses nothing.
 */
async function* followEvents(
  { db, colonies, broods }: Pick<Daemon, 'db' | 'colonies' | 'broods'>,
  after: number | undefined,
  signal: AbortSignal,
): AsyncIterable<Output<'events'>[]> {
  let wake: () => void = () => undefined
  const stopListening = db.onEvent(() => wake())
  signal.addEventListener('abort', () => wake())
  try {
    for (let sequence = after; !signal.aborted;) {
      const events = sequence === undefined ? undefined : db.eventsAfter(sequence, batchSize)
      if (!events) {
        sequence = db.lastSequence
        const requests = listRequests(db)
        yield [
          {
            type: 'snapshot',
            sequence,
            colonies: colonies.list(),
            requests,
            broods: broods.list(),
          },
        ]
      } else if (events.length > 0) {
        sequence = events.at(-1)?.sequence
        yield events
      } else await new Promise<void>((resolve) => (wake = resolve))
    }
  } finally {
    stopListening()
  }
}
