import type { TurnPorts, Verdict } from '../../driver.ts'
import type { ToolCall } from '../../rules/permissions.ts'
import { callsOf, mcpCall, shellCall, type Item } from './items.ts'
import { Request } from './messages.ts'
import type { Server } from './server.ts'
import type { Thread } from './thread.ts'

type Id = number | string
type Questions = Extract<Request, { questions: unknown }>

/** Answers what Codex asks in one turn. */
export class Requests {
  readonly #server: Server
  readonly #disallowedTools: string[]
  readonly #ports: TurnPorts
  readonly #open = new Map<Id, AbortController>()
  /** The calls of each unfinished item: a request for a patch does not repeat its paths. */
  readonly #calls = new Map<string, ToolCall[]>()

  constructor({ server, disallowedTools }: Thread, ports: TurnPorts) {
    this.#disallowedTools = disallowedTools
    this.#server = server
    this.#ports = ports
  }

  notice(item: Item): void {
    if (!('id' in item)) return
    if (item.status === 'inProgress') this.#calls.set(item.id, callsOf(item))
    else this.#calls.delete(item.id)
  }

  async answer(id: Id, method: string, params: unknown): Promise<void> {
    const { data: request } = Request.safeParse({ ...(params as object), method })
    if (!request) {
      this.#server.refuse(id, method)
      return
    }
    const withdrawal = new AbortController()
    this.#open.set(id, withdrawal)
    const response = await this.#decide(request, withdrawal.signal)
    if (this.#open.delete(id)) this.#server.respond(id, response)
  }

  withdraw(id: Id): void {
    this.#open.get(id)?.abort()
    this.#open.delete(id)
  }

  async #decide(request: Request, withdrawn: AbortSignal): Promise<object> {
    const judge = (calls: ToolCall[] = []) => this.#judge(calls, request, withdrawn)
    switch (request.method) {
      case 'item/commandExecution/requestApproval':
        return { decision: await judge([shellCall(request.itemId, request.command, request.cwd)]) }
      case 'item/fileChange/requestApproval':
        return { decision: await judge(this.#calls.get(request.itemId)) }
      case 'mcpServer/elicitation/request': {
        const { serverName, _meta: meta } = request
        const call = mcpCall('', serverName, meta.tool_name, meta.tool_params)
        const started = [...this.#calls.values()]
          .flat()
          .findLast(({ tool, target }) => tool === call.tool && target === call.target)
        return { action: await judge([started ?? call]), content: {} }
      }
      case 'item/tool/requestUserInput':
        return { answers: await this.#ask(request, withdrawn) }
    }
  }

  async #judge(calls: ToolCall[], request: Request, withdrawn: AbortSignal) {
    for (const call of calls) {
      const verdict: Verdict = this.#disallowedTools.includes(call.tool)
        ? { allow: false, reason: `${call.tool} is not allowed in this session.` }
        : await this.#ports.authorize(call, withdrawn)
      if (verdict.allow) continue
      await this.#explain(request, verdict.reason)
      return 'decline'
    }
    return calls.length > 0 ? 'accept' : 'decline'
  }

  async #ask(request: Questions, withdrawn: AbortSignal): Promise<object> {
    const { itemId: toolUseId, questions: asked } = request
    const use = { toolUseId, tool: 'request_user_input', input: { questions: asked } }
    const target = asked.map(({ question }) => question).join(' ')
    const questions = asked.map(({ question: text, options }) => {
      return { text, options: options ?? [], takesSeveral: false }
    })
    // Codex has no item for a question.
    this.#ports.emit({ type: 'tool_use', ...use, summary: target })
    const call: ToolCall = { ...use, toolClass: 'internal', target }
    const verdict = await this.#ports.ask(call, questions, withdrawn)
    const answers = verdict.allow ? (verdict.answers ?? []) : asked.map(() => [verdict.reason])
    const text = answers.flat().join('\n')
    this.#ports.emit({ type: 'tool_result', toolUseId, text, isError: !verdict.allow })
    return Object.fromEntries(asked.map(({ id }, at) => [id, { answers: answers[at] ?? [] }]))
  }

  /** A refusal has no field for its reason, so that goes into the turn as a message. */
  async #explain({ threadId, turnId }: Request, text: string): Promise<void> {
    if (this.#ports.interrupted.aborted) return
    const params = { threadId, expectedTurnId: turnId, input: [{ type: 'text', text }] }
    await this.#server.command('turn/steer', params).catch(() => undefined)
  }
}
