import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as delay } from 'node:timers/promises'
import { WebSocket } from 'ws'
import { streamCodecs } from '#proto/stream'
import { packageRoot } from '../../daemon/src/shared/system/index.ts'
import type { World } from '../../e2e/kit/world.ts'
import {
  alternate,
  cpuMs,
  inWorld,
  streamText,
  until,
  useStreamingAgent,
  type Bench,
} from './harness/index.ts'

const intervalMs = 20
const viewerCount = 10
const codecs = streamCodecs(readFileSync(join(packageRoot, 'proto/colony.proto'), 'utf8'))
const program = (name: string) => join(import.meta.dirname, 'programs', name)

interface Load {
  agents: string[]
  eventsEach: number
  /** What Colony last sent to a viewer, for the bare relay to send too. */
  messages: Buffer[]
}

export function run({ quick, report }: Bench): Promise<void> {
  return inWorld(async (world) => {
    await useStreamingAgent(world)
    const repo = await world.repository({ 'colony.toml': '[colony]\nname = "a"\n[pool]\nsize = 0' })
    const agents = Array.from({ length: quick ? 3 : 100 }, (_, index) => `agent-${index}`)
    await Promise.all(agents.map((name) => world.api.call('spawn', { name, repo, wait: true })))
    void world.run(['node', world.pathOf(program('bare-relay.js'))])

    const load: Load = { agents, eventsEach: quick ? 20 : 150, messages: [] }
    const [samples, bare] = await alternate(
      quick ? 1 : 3,
      (round) => throughColony(world, load, round),
      () => throughBareRelay(world, load),
    )
    report({
      what: `CPU to stream ${agents.length} agents at 50 events a second to ${viewerCount} viewers, none lost`,
      unit: 'µs an event',
      samples,
      baseline: { what: 'a bare `ws` relay', samples: bare },
      target: { atMostTimes: 3 },
    })
  })
}

/** Counts the keeper, the agent daemon and the supervisor, through all of which an event passes. */
async function throughColony(world: World, load: Load, round: number): Promise<number> {
  const startFile = `start-${round}`
  for (const name of load.agents) {
    await streamText(world, name, { count: load.eventsEach, intervalMs, startFile })
  }
  const viewers = await openViewers(() => world.api.open('stream', {}))
  for (const { socket } of viewers) {
    socket.send(
      codecs.client.encode({ type: 'subscribe', token: '', after: null, resources: false }),
    )
    await once(socket, 'message')
  }
  const { supervisor, keeper, agentDaemon } = (await world.status()).pids
  const pids = [supervisor, Number(keeper), Number(agentDaemon)]
  const cost = await costPerEvent(world, pids, viewers, load, () =>
    world.write(world.home, { [startFile]: '' }),
  )

  load.messages = viewers[0]?.received ?? []
  const ids = load.messages.flatMap((bytes) => {
    const message = codecs.server.decode(bytes)
    return message.type === 'event' && message.event.type === 'transcript_grew'
      ? message.event.entry.id
      : []
  })
  if (new Set(ids).size !== load.agents.length * load.eventsEach)
    throw new Error('Events were doubled.')
  await Promise.all(load.agents.map((name) => world.api.call('interrupt', { name })))
  for (const name of load.agents) await world.api.call('wait', { name, for: 'idle' })
  return cost
}

async function throughBareRelay(world: World, load: Load): Promise<number> {
  const connect = async (path: string) => {
    const socket = new WebSocket(`ws://127.0.0.1:7000${path}`)
    await once(socket, 'open')
    return socket
  }
  const viewers = await openViewers(() => connect('/view'))
  const senders = await Promise.all(load.agents.map(() => connect('/send')))
  const pids = world.pidsOf(/^node .*bare-relay/)
  const send = async (socket: WebSocket, sender: number) => {
    const startedAtMs = performance.now() + (sender * intervalMs) / senders.length
    for (let index = 0; index < load.eventsEach; index++) {
      await delay(Math.max(0, startedAtMs + index * intervalMs - performance.now()))
      socket.send(load.messages[index * senders.length + sender] ?? '')
    }
    socket.close()
  }
  return costPerEvent(world, pids, viewers, load, () => void Promise.all(senders.map(send)))
}

type Viewers = Awaited<ReturnType<typeof openViewers>>

function openViewers(open: () => Promise<WebSocket>) {
  return Promise.all(
    Array.from({ length: viewerCount }, async () => {
      const socket = await open()
      const received: Buffer[] = []
      socket.on('message', (bytes: Buffer) => bytes.includes('has to say') && received.push(bytes))
      return { socket, received }
    }),
  )
}

async function costPerEvent(
  world: World,
  pids: number[],
  viewers: Viewers,
  load: Load,
  start: () => void,
) {
  const events = load.agents.length * load.eventsEach
  const beforeMs = cpuMs(world, pids)
  start()
  await until('every viewer has every event', () =>
    viewers.every(({ received }) => received.length >= events),
  )
  const spentMs = cpuMs(world, pids) - beforeMs
  for (const { socket } of viewers) socket.terminate()
  return (spentMs * 1000) / events
}
