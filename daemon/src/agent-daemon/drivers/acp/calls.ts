import { setTimeout } from 'node:timers/promises'
import type * as acp from '@agentclientprotocol/sdk'
import type { Launch, TurnPorts, Verdict } from '../../driver.ts'
import type { ToolCall } from '../../rules/permissions.ts'
import type { Profile } from './profile.ts'
import { describeCall, resultOf, withUpdate, type Call } from './tools.ts'

const inputTimeoutMs = 10_000

interface Tracked {
  call: Call
  stage: 'announced' | 'shown' | 'ended'
  hasInput: PromiseWithResolvers<undefined>
  withdrawal: AbortController
  denial?: string
}

/** The tool calls of one turn, each pieced together from its updates and its request. */
export class Calls {
  readonly #profile: Profile
  readonly #launch: Launch
  readonly #ports: TurnPorts
  readonly #tracked = new Map<string, Tracked>()

  constructor(profile: Profile, launch: Launch, ports: TurnPorts) {
    this.#profile = profile
    this.#launch = launch
    this.#ports = ports
  }

  get count(): number {
    return this.#tracked.size
  }

  update(update: acp.ToolCallUpdate): void {
    const tracked = this.#track(update)
    const { status } = update
    if (!status || status === 'pending' || tracked.stage === 'ended') return
    tracked.hasInput.resolve(undefined)
    this.#show(tracked)
    if (status === 'in_progress') return
    this.#end(tracked, tracked.denial ?? resultOf(update), status === 'failed')
  }

  async permit({
    toolCall,
    options,
  }: acp.RequestPermissionRequest): Promise<acp.RequestPermissionResponse> {
    const isAnnounced = this.#tracked.has(toolCall.toolCallId)
    const tracked = this.#track({ toolCallId: toolCall.toolCallId })
    if (this.#profile.asksEarly && isAnnounced) {
      await Promise.race([
        tracked.hasInput.promise,
        setTimeout(inputTimeoutMs, null, { ref: false }),
      ])
    }
    const { name, input } = tracked.call
    const asked = withUpdate(tracked.call, toolCall)
    tracked.call = { ...asked, name: name || asked.name, input: { ...asked.input, ...input } }
    this.#show(tracked)

    const verdict = await this.#judge(tracked)
    if (!verdict.allow) tracked.denial = verdict.reason
    // Never `allow_always`: the agent would stop asking.
    const option = options.find(
      ({ kind }) => kind === (verdict.allow ? 'allow_once' : 'reject_once'),
    )
    if (!option || this.#ports.interrupted.aborted) return { outcome: { outcome: 'cancelled' } }
    return { outcome: { outcome: 'selected', optionId: option.optionId } }
  }

  end(): void {
    for (const tracked of this.#tracked.values()) {
      if (tracked.stage !== 'shown') continue
      this.#end(tracked, tracked.denial ?? 'The turn ended before this call did.', true)
    }
  }

  /** A call that acts on several paths needs leave for each. */
  async #judge({ call, withdrawal }: Tracked): Promise<Verdict> {
    const { targets, ...described } = this.#describe(call)
    if (this.#launch.options.disallowedTools?.includes(described.tool)) {
      return { allow: false, reason: `${described.tool} is disallowed in this session.` }
    }
    const withdrawn = AbortSignal.any([withdrawal.signal, this.#ports.interrupted])
    const parts = targets.flatMap((target): ToolCall[] => {
      const part = { ...described, target }
      // Such an edit is as good as a command, so being in the workspace does not allow it.
      const isCode = part.toolClass === 'edit' && this.#profile.startupFiles?.test(target)
      return isCode ? [part, { ...part, toolClass: 'other' }] : [part]
    })
    for (const part of parts) {
      if (withdrawn.aborted) return { allow: false, reason: 'The turn is ending.' }
      const verdict = await this.#ports.authorize(part, withdrawn)
      if (!verdict.allow) return verdict
    }
    return { allow: true }
  }

  #track(update: acp.ToolCallUpdate): Tracked {
    const { toolCallId: id } = update
    const tracked = this.#tracked.get(id) ?? {
      call: { id, name: '', title: '', kind: 'other', input: {}, paths: [] },
      stage: 'announced',
      hasInput: Promise.withResolvers(),
      withdrawal: new AbortController(),
    }
    tracked.call = withUpdate(tracked.call, update)
    this.#tracked.set(id, tracked)
    return tracked
  }

  #show(tracked: Tracked): void {
    if (tracked.stage !== 'announced') return
    tracked.stage = 'shown'
    const { toolUseId, tool, input, targets } = this.#describe(tracked.call)
    this.#ports.emit({ type: 'tool_use', toolUseId, tool, input, summary: targets.join(', ') })
  }

  #end(tracked: Tracked, text: string, isError: boolean): void {
    tracked.stage = 'ended'
    tracked.withdrawal.abort()
    this.#ports.emit({ type: 'tool_result', toolUseId: tracked.call.id, text, isError })
  }

  #describe(call: Call) {
    return describeCall(this.#profile.completeCall?.(call) ?? call, this.#launch)
  }
}
