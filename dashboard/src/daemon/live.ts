import protobuf from 'protobufjs'
import { batch, createSignal, onCleanup } from 'solid-js'
import { createStore, reconcile } from 'solid-js/store'
import type { Colony, Event, Resources, Snapshot } from '#proto'
import { ColonyError } from '#proto/errors'
import { applyEvent } from '#proto/state'
import { streamCodecs, type ServerMessage } from '#proto/stream'
import { backoffMs, openSocket } from './api.ts'
import { goOn, identify } from './me.ts'

export type Connection =
  | { state: 'connecting' | 'live' }
  | { state: 'signed_out'; refusal?: unknown }
  | { state: 'lost'; sinceMs: number }

/** A `snapshot` after the first means that events were missed. */
type Listener = (event: Event | { type: 'snapshot' }) => void

/** The daemon samples about once a second, so a longer silence is a connection that has died. */
const silenceMs = 15_000
const frameMs = 16

/** The text of colony.proto, which the build puts here. */
declare const streamSchema: string

const codec = streamCodecs(streamSchema).server
const listeners = new Set<Listener>()
const [connection, setConnection] = createSignal<Connection>({ state: 'connecting' })
const [live, setLive] = createStore<Snapshot>({
  sequence: 0,
  colonies: [],
  requests: [],
  broods: [],
})
const [resources, setResources] = createStore<Partial<Record<string, Resources>>>({})
let latest: Snapshot | undefined
let shown: Snapshot | undefined
let arrived: ServerMessage[] = []

/** `live` is all colonies, requests and broods. */
export { connection, live }

export function resourcesOf(colony: Colony): Resources | undefined {
  return colony.state === 'stopped' ? undefined : resources[colony.id]
}

/** Hears every event for as long as the calling component lives. */
export function onEvent(listener: Listener): void {
  listeners.add(listener)
  onCleanup(() => listeners.delete(listener))
}

/** Stays connected for the life of the page, and resumes from the last event that it saw. */
export function connect(failures = 0): void {
  const socket = openSocket('stream', {})
  const ended = new AbortController()
  let watchdog = setTimeout(retry, silenceMs)
  socket.addEventListener('open', subscribe, ended)
  socket.addEventListener('close', retry, ended)
  socket.addEventListener(
    'message',
    ({ data }: MessageEvent<ArrayBuffer>) => {
      failures = 0
      clearTimeout(watchdog)
      watchdog = setTimeout(retry, silenceMs)
      if (arrived.push(codec.decode(new Uint8Array(data))) === 1) setTimeout(takeIn, frameMs)
    },
    ended,
  )

  function subscribe() {
    // Another tab has signed in.
    if (connection().state === 'signed_out') {
      goOn()
      return
    }
    socket.send(subscription(latest?.sequence))
    identify().catch(() => socket.close())
  }

  function retry() {
    ended.abort()
    clearTimeout(watchdog)
    socket.close()
    takeIn()
    // A browser does not tell why a WebSocket was refused.
    void identify()
      .then(() => (connection().state === 'signed_out' ? goOn() : noteLoss()), noteLoss)
      .then(() => setTimeout(() => connect(failures + 1), backoffMs(failures)))
  }
}

function noteLoss(error?: unknown): void {
  const code = error instanceof ColonyError && error.code
  if (code === 'unauthorized') setConnection({ state: 'signed_out' })
  else if (code === 'forbidden') setConnection({ state: 'signed_out', refusal: error })
  else if (['connecting', 'live'].includes(connection().state))
    setConnection({ state: 'lost', sinceMs: Date.now() })
}

/** A Subscribe with `after` and `resources`. protobufjs's own encoder needs `eval`. */
function subscription(after: number | undefined): Uint8Array<ArrayBuffer> {
  const writer = protobuf.Writer.create()
    .uint32((1 << 3) | 2)
    .fork()
  if (after !== undefined) writer.uint32(2 << 3).uint64(after)
  return writer
    .uint32(3 << 3)
    .bool(true)
    .ldelim()
    .finish()
    .slice()
}

/** All that arrived within one frame is drawn once. */
function takeIn(): void {
  const messages = arrived
  if (messages.length === 0) return
  arrived = []
  batch(() => {
    for (const message of messages) receive(message)
    if (!latest) return
    show(latest)
    if (connection().state !== 'live') setConnection({ state: 'live' })
  })
}

/** Solid's store writes into what it is given, so it gets copies. */
function show(state: Snapshot): void {
  setLive('sequence', state.sequence)
  for (const part of ['colonies', 'requests', 'broods'] as const) {
    if (state[part] !== shown?.[part]) setLive(part, reconcile(structuredClone(state[part])))
  }
  shown = state
}

function receive(message: ServerMessage): void {
  if (message.type === 'resources') {
    const byId = message.resources.colonies.map((used) => [used.colonyId, used] as const)
    setResources(reconcile(Object.fromEntries(byId)))
  } else if (message.type === 'snapshot') {
    latest = message.snapshot
    for (const listener of listeners) listener({ type: 'snapshot' })
  } else if (message.type === 'event' && latest) {
    latest = applyEvent(latest, message.event)
    for (const listener of listeners) listener(message.event)
  }
}
