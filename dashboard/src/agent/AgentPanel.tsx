import ArrowDown from 'lucide-solid/icons/arrow-down'
import LoaderCircle from 'lucide-solid/icons/loader-circle'
import MessageSquare from 'lucide-solid/icons/message-square'
import { createEffect, createMemo, For, Match, onMount, Show, Switch } from 'solid-js'
import { Virtualizer } from 'virtua/solid'
import type { PanelProps } from '../colony/panel-props.ts'
import { call } from '../daemon/api.ts'
import { live } from '../daemon/live.ts'
import { can } from '../daemon/me.ts'
import { RequestCard } from '../inbox/RequestCard.tsx'
import { isLooking } from '../inbox/watch.ts'
import { Button } from '../ui/Button.tsx'
import { Empty, Loading, Problem } from '../ui/states.tsx'
import { Composer } from './Composer.tsx'
import { followEnd } from './follow-end.ts'
import { Row } from './Row.tsx'
import { followTranscript, type Transcript } from './transcript.ts'
import './agent.css'

export default function AgentPanel(props: PanelProps) {
  const { colony } = props
  const followed = followTranscript(colony)
  const end = followEnd()
  const transcript: Transcript = {
    ...followed,
    // What was opened to be read must not scroll away.
    toggle: (folded) => {
      end.pause()
      followed.toggle(folded)
    },
  }
  const requests = createMemo(() =>
    live.requests.filter((request) => request.colony === colony.name && !request.brood),
  )
  const isWorking = () => colony.agent.state === 'working'
  const isEmpty = () => transcript.rows().length === 0 && !isWorking()

  const turnInSight = createMemo(() => {
    const isAtEnd = props.isVisible && transcript.isLoaded() && end.isFollowing()
    return isAtEnd && isLooking() && colony.agent.unseen?.createdAt
  })
  createEffect(() => {
    // If this fails the turn stays in the inbox, which is no reason to trouble its reader.
    if (turnInSight() && can('markSeen'))
      call('markSeen', { name: colony.id }).catch(() => undefined)
  })

  let scroller!: HTMLDivElement
  let content!: HTMLDivElement
  onMount(() => end.attach(scroller, content))

  return (
    <>
      <div class="conversation fill">
        <div
          class="scroll"
          role="region"
          aria-label="Conversation"
          tabIndex={0}
          ref={(element) => (scroller = element)}
        >
          <div ref={(element) => (content = element)}>
            <Virtualizer data={transcript.rows()} scrollRef={scroller} bufferSize={400}>
              {(item) => <Row item={item} colony={colony} transcript={transcript} />}
            </Virtualizer>
            <div class="conversation-end stack">
              <For each={requests()}>
                {(request, at) => <RequestCard request={request} isChosen={at() === 0} />}
              </For>
              <Show when={isWorking() && transcript.isLoaded()}>
                <p class="row muted working" role="status">
                  <LoaderCircle />
                  {colony.agent.isQueued ? 'Waiting until fewer agents are working' : 'Working'}
                </p>
              </Show>
              <Show when={transcript.error()}>
                <Problem error={transcript.error()} />
              </Show>
            </div>
          </div>
        </div>
        <Switch>
          <Match when={!transcript.isLoaded()}>{!transcript.error() && <Loading />}</Match>
          <Match when={isEmpty()}>
            <Empty icon={<MessageSquare />} title="No conversation yet">
              <p hidden={!can('prompt')}>
                Give the agent a task. It works on this colony's own copy of the files.
              </p>
            </Empty>
          </Match>
          <Match when={!end.isFollowing()}>
            <Button class="to-latest" onClick={end.resume}>
              <ArrowDown /> {requests().length > 0 ? 'The agent needs you' : 'Latest'}
            </Button>
          </Match>
        </Switch>
      </div>
      <Show when={can('prompt')}>
        <Composer colony={colony} onSent={end.resume} />
      </Show>
    </>
  )
}
