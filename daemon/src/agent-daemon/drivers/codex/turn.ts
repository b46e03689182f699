import type { z } from 'zod'
import type { TurnResult } from '../../../contracts/agent-daemon/index.ts'
import type { TurnPorts } from '../../driver.ts'
import { explainModelError } from '../../rules/model-errors.ts'
import { endOf, Item, startOf } from './items.ts'
import { Notification, TurnEnd, type Failure } from './messages.ts'
import { Requests } from './requests.ts'
import { loginHint, type Thread } from './thread.ts'
import { Meter } from './usage.ts'

export async function runTurn(thread: Thread, text: string, ports: TurnPorts): Promise<TurnResult> {
  const { server, id: threadId } = thread
  const { process } = server
  const requests = new Requests(thread, ports)
  const meter = new Meter(thread)
  const result = Promise.withResolvers<TurnResult>()
  let turnId: string | undefined
  let closingWords: string | undefined
  // It is refused if the turn has just ended, which is as good.
  const interrupt = () => void server.command('turn/interrupt', { threadId, turnId }).catch(() => 0)

  function follow({ method, params }: Notification): void {
    const isOwn = params.threadId === threadId
    switch (method) {
      case 'turn/started':
        if (!isOwn) return
        turnId = params.turn.id
        if (ports.interrupted.aborted) interrupt()
        else ports.interrupted.addEventListener('abort', interrupt)
        return
      case 'item/started':
      case 'item/completed': {
        const { data: item } = Item.safeParse(params.item)
        if (!item) return
        process.stopWaiting()
        meter.hasAnswer = true
        requests.notice(item)
        const events = method === 'item/started' ? startOf(item) : endOf(item)
        for (const event of events) ports.emit(event)
        if (isOwn && item.type === 'agentMessage') closingWords = item.text
        return
      }
      case 'item/agentMessage/delta':
      case 'item/reasoning/summaryTextDelta':
      case 'item/reasoning/textDelta': {
        const of = method === 'item/agentMessage/delta' ? 'text' : 'thinking'
        if (isOwn) ports.emit({ type: 'delta', of, text: params.delta })
        return
      }
      case 'thread/tokenUsage/updated':
        if (meter.count(params.threadId, params.tokenUsage)) ports.used(meter.usage)
        return
      case 'serverRequest/resolved':
        return requests.withdraw(params.requestId)
      case 'error': {
        if (!params.willRetry) return
        const cause = causeOf(params.error)
        ports.emit({ type: 'error', text: `Codex tries again: ${detailOf(params.error)}` })
        if (isOwn) process.waitForModel(cause)
      }
    }
  }

  function end({ turn: { status, error } }: z.infer<typeof TurnEnd>): void {
    server.listener = undefined
    const ending = status === 'failed' ? { error: causeOf(error) } : { text: closingWords }
    result.resolve({ outcome: status, ...ending, ...meter.usage, mark: turnId })
  }

  server.listener = ({ id, method, params }) => {
    if (id !== undefined) {
      process.stopWaiting()
      meter.hasAnswer = true
      requests.answer(id, method, params).catch(result.reject)
    } else if (method === 'turn/completed') {
      const ended = process.read(TurnEnd, params)
      if (ended.threadId === threadId) end(ended)
    } else {
      // Every release of Codex adds notifications, so unknown ones are no error.
      const { data } = Notification.safeParse({ method, params })
      if (data) follow(data)
    }
  }

  server.command('turn/start', { threadId, input: [{ type: 'text', text }] }).catch(result.reject)
  return Promise.race([result.promise, process.gone]).finally(() => {
    ports.interrupted.removeEventListener('abort', interrupt)
    process.stopWaiting()
  })
}

const detailOf = (error?: Failure | null) =>
  error?.additionalDetails ?? error?.message ?? 'Codex gave no reason'

function causeOf(error?: Failure | null): string {
  const kind = JSON.stringify(error?.codexErrorInfo ?? '')
  const detail = detailOf(error)
  const status =
    /"httpStatusCode":(\d+)/.exec(kind)?.[1] ??
    /status:? (\d{3})/.exec(detail)?.[1] ??
    (/(usage|rate)LimitExceeded/.test(kind) ? 429 : kind === '"unauthorized"' ? 401 : undefined)
  const isUnreachable = /ConnectionFailed|Disconnected/.test(kind) || /error sending/.test(detail)
  return explainModelError(
    { status: Number(status) || undefined, isUnreachable, detail },
    loginHint,
  )
}
