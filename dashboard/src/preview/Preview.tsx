import CirclePause from 'lucide-solid/icons/circle-pause'
import CircleX from 'lucide-solid/icons/circle-x'
import Hourglass from 'lucide-solid/icons/hourglass'
import { createSignal, ErrorBoundary, onCleanup, Show, Suspense } from 'solid-js'
import type { Colony } from '#proto'
import { call } from '../daemon/api.ts'
import { Empty, Loading, Problem } from '../ui/states.tsx'
import { originOf, type Served } from './address.ts'
import { fallbackKind, kinds, type Answer, type PreviewKind } from './kinds/index.ts'
import './preview.css'

/** An app that is slower than this is taken for a page that is being compiled. */
const timeoutMs = 3000

/** Each new object loads afresh. With no kind, the app's answer decides. */
export interface Visit {
  path: string
  kind?: PreviewKind
}

interface PreviewProps {
  colony: Colony
  service: Served
  visit: Visit
}

export function Preview(props: PreviewProps) {
  return (
    <Show
      when={props.service.state === 'running' && props.visit}
      fallback={<Absent {...props} />}
      keyed
    >
      {(visit) => <Visited colony={props.colony} service={props.service} visit={visit} />}
    </Show>
  )
}

function Visited({ colony, service, visit }: PreviewProps) {
  const { path } = visit
  const left = new AbortController()
  onCleanup(() => left.abort())
  let answer: Promise<Answer> | undefined
  const ask = () =>
    (answer ??= call('fetchPreview', { name: colony.name, port: service.port, path }, left.signal))

  const [kind, setKind] = createSignal(visit.kind)
  const settle = (found = fallbackKind) => setKind((before) => before ?? found)
  if (!visit.kind) {
    setTimeout(() => {
      if (!kind()) left.abort()
    }, timeoutMs)
    // The frame has Colony's own page for a port that is silent.
    ask().then(
      (answer) => settle(kinds.find(({ fits }) => fits(answer))),
      () => settle(),
    )
  }
  return (
    <ErrorBoundary
      fallback={(error: unknown) => (
        <div class="empty">
          <Problem error={error} />
        </div>
      )}
    >
      <Suspense fallback={<Loading />}>
        <Show when={kind()} fallback={<Loading />} keyed>
          {({ View }) => <View colony={colony} url={originOf(service) + path} ask={ask} />}
        </Show>
      </Suspense>
    </ErrorBoundary>
  )
}

function Absent(props: PreviewProps) {
  const subject = () => (props.colony.state === 'running' ? props.service : props.colony)
  return (
    <Show
      when={subject().state !== 'failed'}
      fallback={
        <Empty icon={<CircleX />} title={`${subject().name} has failed`}>
          <p>{props.colony.failure?.message ?? props.service.error ?? 'Its log says why.'}</p>
        </Empty>
      }
    >
      <Empty
        icon={subject().state === 'stopped' ? <CirclePause /> : <Hourglass />}
        title={`${subject().name} is ${subject().state}`}
      >
        <p>{props.service.error ?? 'The preview shows here once it runs.'}</p>
      </Empty>
    </Show>
  )
}
