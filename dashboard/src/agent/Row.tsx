import Check from 'lucide-solid/icons/check'
import ChevronRight from 'lucide-solid/icons/chevron-right'
import LoaderCircle from 'lucide-solid/icons/loader-circle'
import Undo from 'lucide-solid/icons/undo-2'
import X from 'lucide-solid/icons/x'
import { createMemo, For, Show, type JSX, type ParentProps } from 'solid-js'
import { gistOf, type Asked, type Item, type Speech, type ToolCall } from '#proto/conversation'
import { counted, escaped } from '#proto/wording'
import { Markdown } from './Markdown.tsx'
import type { RowProps } from './row-props.ts'
import { ToolInput } from './ToolInput.tsx'
import type { Transcript } from './transcript.ts'
import { TurnFooter } from './TurnFooter.tsx'

export function Row(props: RowProps) {
  const { item, transcript } = props
  return (
    <div
      class="entry"
      data-type={item.type}
      data-undone={transcript.current(item).turn.isUndone}
      data-nested={item.depth > 0}
      style={{ '--depth': item.depth }}
    >
      {contentOf(props)}
    </div>
  )
}

function contentOf({ item, ...rest }: RowProps): JSX.Element {
  switch (item.type) {
    case 'prompt':
      return <p class="prompt">{item.text}</p>
    case 'text':
      return <Markdown text={rest.transcript.current(item).text} />
    case 'thinking':
      return <Thinking item={item} {...rest} />
    case 'tool_use':
      return <Tool item={item} {...rest} />
    case 'request':
      return <Decision item={item} {...rest} />
    case 'completion':
      return <TurnFooter item={item} {...rest} />
    case 'error':
      return (
        <p class="notice" data-tone="danger">
          {item.text}
        </p>
      )
    case 'rewind':
      return (
        <p class="row muted small rewound">
          <Undo /> Rewound to checkpoint {item.checkpoint}
        </p>
      )
  }
}

/** One muted line until it is opened. */
function Fold(props: ParentProps<{ item: Item; transcript: Transcript; line: JSX.Element }>) {
  const { item, transcript } = props
  return (
    <>
      <button
        class="fold row"
        aria-expanded={transcript.isOpen(item)}
        onClick={() => transcript.toggle(item)}
      >
        <ChevronRight />
        {props.line}
      </button>
      <Show when={transcript.isOpen(item)}>
        <div class="unfolded">{props.children}</div>
      </Show>
    </>
  )
}

function Thinking({ item, transcript }: RowProps<Speech>) {
  const text = () => transcript.current(item).text
  const line = [<b>Thinking</b>, <span class="truncate">{text().slice(0, 200)}</span>]
  return (
    <Fold item={item} transcript={transcript} line={line}>
      <Markdown text={text()} />
    </Fold>
  )
}

function Tool({ item, colony, transcript }: RowProps<ToolCall>) {
  const result = createMemo(() => transcript.current(item).result)
  const steps = () => transcript.current(item).children.length
  const isRunning = () =>
    colony.agent.state === 'working' && !result() && !transcript.current(item).turn.hasEnded
  const line = (
    <>
      <b>{item.tool}</b>
      <code class="truncate">{escaped(gistOf(item, colony.repo))}</code>
      <Show when={steps() > 0}>
        <span class="aside small">{counted(steps(), 'step')}</span>
      </Show>
      <Show when={result()?.isError}>
        <span class="aside small failed">failed</span>
      </Show>
      <Show when={isRunning()}>
        <LoaderCircle class="spinner" />
      </Show>
    </>
  )
  return (
    <Fold item={item} transcript={transcript} line={line}>
      <ToolInput summary={item.summary} input={item.input} />
      <Show when={result()}>
        {(given) => (
          <pre class="tool-result" tabIndex={0}>
            {given().text || 'No output'}
          </pre>
        )}
      </Show>
    </Fold>
  )
}

/** Until it is decided, a request is a card at the end of the conversation. */
function Decision({ item, transcript }: RowProps<Asked>) {
  const words = {
    approved: 'Approved',
    denied: 'Denied',
    answered: 'Answered',
    withdrawn: 'Withdrawn',
  }
  return (
    <Show when={transcript.current(item).decision} keyed>
      {({ outcome, reason }) => (
        <div class="decision" data-outcome={outcome}>
          {outcome === 'approved' || outcome === 'answered' ? <Check /> : <X />}
          <div>
            <For each={item.questions}>{({ text }) => <p>{escaped(text)}</p>}</For>
            <p>
              {words[outcome]}
              {reason && [': ', <b>{reason.replaceAll('\n', '; ')}</b>]}
            </p>
          </div>
        </div>
      )}
    </Show>
  )
}
