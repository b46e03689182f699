import { hash } from 'node:crypto'
import type { FastifyReply } from 'fastify'
import { ColonyError, type Brood, type Change, type Colony, type OperationName } from '#proto'
import { creations, idempotencyKeyPattern } from '#proto/creations'
import type { Daemon } from './daemon.ts'

interface Creation {
  name: OperationName
  params: unknown
  signal: AbortSignal
}

const keptMs = 24 * 60 * 60 * 1000

/**
 * Makes one colony or brood for each caller's key. Only the id of what was made is stored, in the
 * transaction that makes it, so no crash comes between the two and no answer is kept.
 */
export class Idempotency {
  readonly #daemon: Daemon
  readonly #running = new Map<string, { fingerprint: string; data: Promise<unknown> }>()

  constructor(daemon: Daemon) {
    this.#daemon = daemon
  }

  /** Gives what `create` gives, unless the request is a retry. */
  async once(reply: FastifyReply, request: Creation, create: () => unknown): Promise<unknown> {
    const key = reply.request.headers['idempotency-key']?.toString()
    if (key === undefined || !creations[request.name]) return create()
    requireKey(key)
    const slot = digestOf(reply.request.identity.name, key)
    const fingerprint = digestOf(request.name, request.params)
    const running = this.#running.get(slot)
    const stored = this.#daemon.db
      .sql('SELECT fingerprint, made_id FROM idempotency_keys WHERE slot = ? AND at_ms > ?')
      .get(slot, Date.now() - keptMs)
    const first = running ?? stored
    if (first && first.fingerprint !== fingerprint) {
      throw new ColonyError('key_reused', 'That Idempotency-Key was used for another request.', {
        hint: 'Send the same request again, or use a new key.',
      })
    }
    if (first) reply.header('idempotent-replayed', 'true')
    if (running) return running.data
    if (stored) return this.#replay(String(stored.made_id), request)

    const data = this.#create(request.name, slot, fingerprint, create)
    this.#running.set(slot, { fingerprint, data })
    return data.finally(() => this.#running.delete(slot))
  }

  async #create(name: OperationName, slot: string, fingerprint: string, create: () => unknown) {
    const { db } = this.#daemon
    const known = new Set(this.#all(name).map(({ id }) => id))
    let madeId: string | undefined
    const note = (change: Change) => {
      const id = subjectOf(change, name)
      if (madeId !== undefined || id === undefined || known.has(id)) return
      madeId = id
      db.sql('DELETE FROM idempotency_keys WHERE at_ms <= ?').run(Date.now() - keptMs)
      db.sql('REPLACE INTO idempotency_keys VALUES (?, ?, ?, ?)').run(
        slot,
        fingerprint,
        id,
        Date.now(),
      )
    }
    try {
      return await db.alongside(note, create)
    } catch (error) {
      // A failure that leaves nothing behind leaves the key free, too.
      if (madeId !== undefined && !this.#all(name).some(({ id }) => id === madeId)) {
        db.sql('DELETE FROM idempotency_keys WHERE slot = ?').run(slot)
      }
      throw error
    }
  }

  async #replay(madeId: string, { name, params, signal }: Creation) {
    const made = this.#all(name).find(({ id }) => id === madeId)
    if (!made) {
      throw new ColonyError('wrong_state', 'What that Idempotency-Key made has been removed.', {
        hint: 'Use a new key to make another.',
      })
    }
    if (!(params as { wait?: boolean }).wait) return made
    const colony = this.#daemon.colonies.get(made.name)
    // As for the first request, a colony that has failed is an answer and no error.
    await this.#daemon.conversations
      .waitFor(colony, 'running', { signal, timeoutSeconds: undefined })
      .catch(() => undefined)
    return colony.view
  }

  #all(name: OperationName): (Colony | Brood)[] {
    return this.#daemon[creations[name] === 'brood' ? 'broods' : 'colonies'].list()
  }
}

function subjectOf(change: Change, name: OperationName): string | undefined {
  if (change.type === 'colony_changed' && creations[name] === 'colony') return change.colony.id
  if (change.type === 'brood_changed' && creations[name] === 'brood') return change.brood.id
  return undefined
}

function requireKey(key: string): void {
  if (idempotencyKeyPattern.test(key)) return
  throw new ColonyError('invalid_request', 'That Idempotency-Key is not valid.', {
    hint: 'Use 1 to 255 ASCII characters with no spaces, such as a UUID.',
  })
}

const digestOf = (...parts: unknown[]) => hash('sha256', JSON.stringify(parts))
