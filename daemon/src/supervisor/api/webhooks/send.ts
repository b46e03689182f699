import { createHmac, randomBytes } from 'node:crypto'
import type { Event } from '#proto'
import type { WebhookRecord } from './outbox.ts'

const secretPrefix = 'whsec_'

export const newSecret = (): string => secretPrefix + randomBytes(32).toString('base64')

/** One try, as Standard Webhooks describes it. Gives why it failed, or nothing. */
export async function send(
  { id, url, secret }: Pick<WebhookRecord, 'id' | 'url' | 'secret'>,
  event: Event,
  ended: AbortSignal,
  timeoutMs = 10_000,
): Promise<string | undefined> {
  const body = JSON.stringify({ type: event.type, timestamp: event.at, data: event })
  const messageId = `msg_${id}_${event.sequence}`
  const seconds = String(Math.floor(Date.now() / 1000))
  const headers = {
    'content-type': 'application/json',
    'user-agent': 'colony',
    'webhook-id': messageId,
    'webhook-timestamp': seconds,
    'webhook-signature': sign(secret, `${messageId}.${seconds}.${body}`),
  }
  const late = AbortSignal.timeout(timeoutMs)
  try {
    const signal = AbortSignal.any([ended, late])
    const response = await fetch(url, { method: 'POST', headers, body, redirect: 'manual', signal })
    await response.body?.cancel()
    if (response.ok) return undefined
    const remark = response.status < 400 ? ', and redirects are not followed' : ''
    return `It answered ${response.status}${remark}.`
  } catch (error) {
    if (late.aborted) return `It did not answer within ${timeoutMs / 1000} s.`
    const { message, code } = ((error as Error).cause ?? error) as NodeJS.ErrnoException
    return `It could not be reached: ${message || String(code)}.`
  }
}

function sign(secret: string, content: string): string {
  const key = Buffer.from(secret.slice(secretPrefix.length), 'base64')
  return `v1,${createHmac('sha256', key).update(content).digest('base64')}`
}
