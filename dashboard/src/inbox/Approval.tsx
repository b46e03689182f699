import { Show } from 'solid-js'
import { ToolInput } from '../agent/ToolInput.tsx'
import { call } from '../daemon/api.ts'
import { can } from '../daemon/me.ts'
import { offerActions } from '../shell/actions.ts'
import { Button } from '../ui/Button.tsx'
import { attempt } from '../ui/toasts.tsx'
import type { RequestProps } from './request-props.ts'

export function Approval(props: RequestProps) {
  const { id, summary, input, brood } = props.request
  let reason: HTMLInputElement | undefined
  const approve = () => call('approve', { id })
  const approveAlways = () => call('approve', { id, always: true })
  const deny = () => call('deny', { id, reason: reason?.value.trim() || undefined })
  const actions = [
    { label: 'Approve', keys: 'a', run: approve },
    ...(brood ? [] : [{ label: 'Always allow', keys: 'A', run: approveAlways }]),
    { label: 'Deny', keys: 'd', run: deny },
    { label: 'Deny with a reason', keys: 'r', run: () => reason?.focus() },
  ].map((action) => (props.isInInbox ? action : { ...action, keys: undefined }))
  offerActions('Request', () => (props.isChosen && can('approve') ? actions : []))

  return (
    <>
      <ToolInput summary={summary} input={input} />
      <Show when={can('approve')}>
        <div class="row card-actions">
          <Button kind="primary" onClick={approve}>
            Approve
          </Button>
          <Show when={!brood}>
            <Button title="Do not ask for this again in this colony" onClick={approveAlways}>
              Always allow
            </Button>
          </Show>
          <Button kind="danger" onClick={deny}>
            Deny
          </Button>
          <input
            class="input"
            aria-label="Reason for denying"
            placeholder="Reason for denying"
            ref={(element) => (reason = element)}
            onKeyDown={({ key, isComposing }) => {
              if (key === 'Enter' && !isComposing) void attempt(deny)
            }}
          />
        </div>
      </Show>
    </>
  )
}
