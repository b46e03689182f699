import { randomBytes } from 'node:crypto'
import { EventEmitter, once } from 'node:events'
import { setTimeout as delay } from 'node:timers/promises'
import type { Logger } from 'pino'
import { ColonyError, type Output, type Params, type Webhook } from '#proto'
import { redact, type Secrets } from '../../access/index.ts'
import type { StateDb } from '../../state/index.ts'
import { Outbox, type WebhookRecord } from './outbox.ts'
import { newSecret, send } from './send.ts'

const gatherMs = 100
const firstBackoffMs = 1000
const maxBackoffMs = 600_000

/** Each webhook has a loop of its own, so that a slow receiver holds up no other. */
export class Webhooks {
  readonly #db: StateDb
  readonly #secrets: Secrets
  readonly #log: Logger
  readonly #outbox: Outbox
  readonly #loops = new Map<string, AbortController>()
  readonly #news = new EventEmitter<{ filled: [] }>().setMaxListeners(0)
  #isFillDue = false

  constructor({ db, log }: { db: StateDb; log: Logger }, secrets: Secrets) {
    this.#db = db
    this.#secrets = secrets
    this.#log = log
    this.#outbox = new Outbox(db)
  }

  start(): void {
    for (const webhook of this.#outbox.webhooks()) void this.#keepDelivering(webhook)
    this.#db.onEvent(() => this.#fillIn(gatherMs))
    this.#fillIn(0)
  }

  list(): Webhook[] {
    return this.#outbox.webhooks().map((webhook) => this.#viewOf(webhook))
  }

  add({ url, events }: Params<'addWebhook'>): Output<'addWebhook'> {
    const webhook = {
      ...{ id: randomBytes(4).toString('hex'), url, events, secret: newSecret() },
      ...{ createdAt: new Date().toISOString(), after: this.#db.lastSequence },
      ...{ dropped: 0, lastDeliveryAt: null, lastError: null },
    }
    this.#outbox.add(webhook)
    void this.#keepDelivering(webhook)
    return { ...this.#viewOf(webhook), secret: webhook.secret }
  }

  remove(id: string): Webhook {
    const webhook = this.list().find((one) => one.id === id)
    if (!webhook) {
      throw new ColonyError('not_found', `No webhook has the id ${id}.`, {
        hint: 'See them with: colony webhook list',
      })
    }
    this.#outbox.remove(id)
    this.#loops.get(id)?.abort()
    this.#loops.delete(id)
    return webhook
  }

  #viewOf(webhook: WebhookRecord): Webhook {
    const { id, url, events, createdAt, dropped, lastDeliveryAt, lastError } = webhook
    const backlog = this.#outbox.backlogOf(id)
    return { id, url, events, createdAt, backlog, dropped, lastDeliveryAt, lastError }
  }

  #fillIn(delayMs: number): void {
    if (this.#loops.size === 0 || this.#isFillDue) return
    this.#isFillDue = true
    setTimeout(() => {
      this.#isFillDue = false
      try {
        this.#outbox.fill()
      } catch (error) {
        this.#log.warn({ err: error }, 'events for webhooks could not be stored')
        this.#fillIn(5000)
      }
      this.#news.emit('filled')
    }, delayMs)
  }

  async #keepDelivering(webhook: WebhookRecord): Promise<void> {
    const loop = new AbortController()
    const { signal } = loop
    this.#loops.set(webhook.id, loop)
    for (let failures = 0; !signal.aborted;) {
      const isDelivered = await this.#deliverNext(webhook, signal).catch((error: unknown) => {
        if (!signal.aborted) this.#log.warn({ err: error, webhook: webhook.id }, 'delivery put off')
        return false
      })
      failures = isDelivered ? 0 : failures + 1
      if (isDelivered) continue
      const backoffMs = Math.min(maxBackoffMs, firstBackoffMs * 2 ** (failures - 1))
      await delay(backoffMs, undefined, { signal }).catch(() => undefined)
    }
  }

  async #deliverNext(webhook: WebhookRecord, signal: AbortSignal): Promise<boolean> {
    let event
    while (!(event = this.#outbox.next(webhook.id))) await once(this.#news, 'filled', { signal })
    const failure = await send(webhook, await redact(this.#secrets, event), signal)
    if (failure) this.#outbox.noteFailure(webhook.id, failure)
    else this.#outbox.noteDelivery(webhook.id, event)
    return !failure
  }
}
