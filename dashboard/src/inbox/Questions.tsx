import { For, Show } from 'solid-js'
import { createStore } from 'solid-js/store'
import type { Request } from '#proto'
import { escaped } from '#proto/wording'
import { call } from '../daemon/api.ts'
import { can } from '../daemon/me.ts'
import { offerActions } from '../shell/actions.ts'
import { Button } from '../ui/Button.tsx'
import { attempt } from '../ui/toasts.tsx'
import type { RequestProps } from './request-props.ts'

/** A card is made anew when it scrolls back into view or the layout changes. Its replies are not. */
const drafts = new WeakMap<Request, { labels: string[]; text: string }[]>()

export function Questions(props: RequestProps) {
  const { id, questions } = props.request
  const draft = drafts.get(props.request) ?? questions.map(() => ({ labels: [], text: '' }))
  drafts.set(props.request, draft)
  const [replies, setReplies] = createStore(draft)
  let form: HTMLFormElement | undefined

  function choose(at: number, label: string) {
    if (!questions[at]?.takesSeveral) setReplies(at, { labels: [label], text: '' })
    else {
      setReplies(at, 'labels', (labels) =>
        labels.includes(label) ? labels.filter((one) => one !== label) : [...labels, label],
      )
    }
  }
  function write(at: number, text: string) {
    setReplies(at, questions[at]?.takesSeveral ? { text } : { text, labels: [] })
  }
  /** Goes to the first question that has no answer, if there is one. */
  async function answer() {
    const answers = replies.map(({ labels, text }) => [...labels, text.trim()].filter(Boolean))
    const open = answers.findIndex((given) => given.length === 0)
    if (open === -1) await call('answer', { id, answers })
    else form?.querySelectorAll('fieldset')[open]?.querySelector('input')?.focus()
  }
  const decline = () => call('deny', { id })

  const hasNumbers = props.isInInbox && can('answer') && questions.length === 1
  const actions = [
    { label: 'Answer', keys: 'a', run: answer },
    { label: 'Decline to answer', keys: 'd', run: decline },
    {
      label: 'Answer in your own words',
      keys: 'r',
      run: () => form?.querySelector<HTMLElement>('.input')?.focus(),
    },
    ...(hasNumbers ? (questions[0]?.options ?? []) : []).slice(0, 9).map(({ label }, at) => ({
      label: `Choose ${label}`,
      keys: String(at + 1),
      run: () => choose(0, label),
    })),
  ].map((action) => (props.isInInbox ? action : { ...action, keys: undefined }))
  offerActions('Request', () => (props.isChosen && can('answer') ? actions : []))

  return (
    <form
      class="stack"
      ref={(element) => (form = element)}
      onSubmit={(event) => {
        event.preventDefault()
        void attempt(answer)
      }}
    >
      <For each={questions}>
        {({ text, options, takesSeveral }, at) => (
          <fieldset class="question" disabled={!can('answer')}>
            <legend>
              {escaped(text)} {takesSeveral && <span class="muted small">one or more</span>}
            </legend>
            <For each={options}>
              {({ label, description }, place) => (
                <label class="option">
                  <input
                    type={takesSeveral ? 'checkbox' : 'radio'}
                    name={String(at())}
                    checked={replies[at()]?.labels.includes(label)}
                    onChange={() => choose(at(), label)}
                  />
                  <span class="grow">
                    {escaped(label)}{' '}
                    <span class="muted">{description !== label && escaped(description)}</span>
                  </span>
                  <Show when={hasNumbers && props.isChosen && place() < 9}>
                    <kbd class="wide-only" aria-hidden="true">
                      {place() + 1}
                    </kbd>
                  </Show>
                </label>
              )}
            </For>
            <input
              class="input"
              hidden={!can('answer')}
              aria-label="Your own answer"
              placeholder="Your own answer"
              value={replies[at()]?.text}
              onInput={({ target }) => write(at(), target.value)}
            />
          </fieldset>
        )}
      </For>
      <div class="row" hidden={!can('answer')}>
        <Button kind="primary" type="submit">
          Answer
        </Button>
        <Button onClick={decline}>Decline</Button>
      </div>
    </form>
  )
}
