import type { TurnPorts, Verdict } from '../../driver.ts'
import type { AgentProcess } from '../../process.ts'
import { Questions, ToolRequest } from './messages.ts'
import { describeTool } from './tools.ts'

/** What is said to Claude Code in one turn: the hook, the prompt, verdicts and an interrupt. */
export class Control {
  readonly #process: AgentProcess
  readonly #turn: { prompt: string; cwd: string }
  readonly #ports: TurnPorts
  readonly #open = new Map<string, AbortController>()
  readonly #interrupt = () => this.#request('interrupt')

  constructor(process: AgentProcess, turn: { prompt: string; cwd: string }, ports: TurnPorts) {
    this.#process = process
    this.#turn = turn
    this.#ports = ports
  }

  /** Claude Code asks only about calls that it finds risky. This hook makes it ask about all. */
  initialize(): void {
    this.#request('initialize', { hooks: { PreToolUse: [{ hookCallbackIds: ['ask'] }] } })
  }

  /** The first prompt waits for the hook, so that no tool ever runs without it. */
  acknowledged(requestId: string, error: string | undefined): void {
    if (requestId !== 'initialize') return
    if (error) throw new Error(`Claude Code refused Colony's permission hook: ${error}`)
    this.prompt()
  }

  prompt(): void {
    const { interrupted } = this.#ports
    this.#process.send({ type: 'user', message: { role: 'user', content: this.#turn.prompt } })
    if (interrupted.aborted) this.#interrupt()
    else interrupted.addEventListener('abort', this.#interrupt)
  }

  async answer(requestId: string, request: { subtype: string }): Promise<void> {
    const respond = (body: object) =>
      this.#process.send({ type: 'control_response', response: { request_id: requestId, ...body } })
    if (request.subtype === 'hook_callback') {
      const hookSpecificOutput = { hookEventName: 'PreToolUse', permissionDecision: 'ask' }
      respond({ subtype: 'success', response: { hookSpecificOutput } })
      return
    }
    const { data } = ToolRequest.safeParse(request)
    if (!data) {
      respond({ subtype: 'error', error: `Colony cannot answer ${request.subtype}.` })
      return
    }
    const withdrawal = new AbortController()
    this.#open.set(requestId, withdrawal)
    const response = await this.#decide(data, withdrawal.signal)
    if (this.#open.delete(requestId)) respond({ subtype: 'success', response })
  }

  cancel(requestId: string): void {
    this.#open.get(requestId)?.abort()
    this.#open.delete(requestId)
  }

  /** The process may go on to another turn, which must hear nothing of this one. */
  close(): void {
    this.#ports.interrupted.removeEventListener('abort', this.#interrupt)
    this.#open.clear()
  }

  async #decide(request: ToolRequest, withdrawn: AbortSignal): Promise<object> {
    const { tool_name: tool, tool_use_id: toolUseId, input } = request
    const call = { tool, toolUseId, input, ...describeTool(tool, input, this.#turn.cwd) }
    const questions = tool === 'AskUserQuestion' ? Questions.safeParse(input).data : undefined
    const verdict: Verdict = questions
      ? await this.#ports.ask(call, questions, withdrawn)
      : await this.#ports.authorize(call, withdrawn)
    if (!verdict.allow) return { behavior: 'deny', message: verdict.reason }
    const answers = questions?.map(({ text }, at) => [text, verdict.answers?.[at]?.join(', ')])
    const updatedInput = answers
      ? { ...input, answers: Object.fromEntries(answers) as object }
      : input
    return { behavior: 'allow', updatedInput }
  }

  #request(subtype: string, fields: object = {}): void {
    const request = { subtype, ...fields }
    this.#process.send({ type: 'control_request', request_id: subtype, request })
  }
}
