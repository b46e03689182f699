import { join } from 'node:path'
import { ColonyError } from '#proto/errors'
import {
  messageOf,
  type Channel,
  type KeeperCalls,
  type KeeperStreams,
  type SandboxInfo,
  type SandboxSpec,
} from '../contracts/keeper/index.ts'
import type { Release } from '../contracts/versions/index.ts'
import { measure } from './limits/measure.ts'
import { sendLog } from './log/follow.ts'
import { LogRing } from './log/ring.ts'
import { listeningPorts } from './network/listeners.ts'
import { runAttached } from './sandbox/attach.ts'
import { Sandbox, type Surroundings } from './sandbox/sandbox.ts'

type Awaitable<T> = T | Promise<T>
/** On the wire, a handler that returns nothing answers null. */
type Handlers = {
  [Method in keyof KeeperCalls]: (
    params: Parameters<KeeperCalls[Method]>[0],
  ) => ReturnType<KeeperCalls[Method]> extends null
    ? Awaitable<void>
    : Awaitable<ReturnType<KeeperCalls[Method]>>
} & {
  [Method in keyof KeeperStreams]: (params: KeeperStreams[Method], channel: Channel) => unknown
}

/** Holds the sandboxes, and answers the calls of contracts/keeper. */
export class Keeper {
  readonly #around: Surroundings
  readonly #coloniesDir: string
  readonly #identity: Release & { pid: number }
  readonly #sandboxes = new Map<string, Promise<Sandbox>>()
  readonly #rings = new Map<string, WeakRef<LogRing>>()
  readonly #ringsInUse = new FinalizationRegistry<string>((id) => {
    if (!this.#rings.get(id)?.deref()) this.#rings.delete(id)
  })

  constructor(around: Surroundings, coloniesDir: string, identity: Release & { pid: number }) {
    this.#around = around
    this.#coloniesDir = coloniesDir
    this.#identity = identity
  }

  async serve(channel: Channel): Promise<void> {
    try {
      const request = await channel.receive()
      if (!request) return
      const { method, params } = messageOf(request) as { method: string; params: never }
      if (!Object.hasOwn(this.#handlers, method)) throw tooOld(method)
      const result = await this.#handlers[method as keyof Handlers](params, channel)
      await channel.sendMessage({ result: result ?? null })
    } catch (error) {
      if (!(error instanceof ColonyError)) this.#around.log.error({ err: error }, 'call failed')
      await channel.sendMessage({ error: ColonyError.from(error) })
    } finally {
      channel.end()
    }
  }

  readonly #handlers: Handlers = {
    hello: () => this.#identity,
    list: async () =>
      (await Promise.allSettled(this.#sandboxes.values())).flatMap((outcome) =>
        outcome.status === 'fulfilled' ? [outcome.value.info] : [],
      ),
    find: async ({ id }) => (await this.#find(id))?.info ?? null,
    create: (spec) => this.#create(spec),
    destroy: async ({ id, graceMs }) => (await this.#find(id))?.destroy(graceMs),
    awaitEnd: async ({ id }) => (await this.#find(id))?.ended,
    setHostname: async ({ id, hostname }) => (await this.#get(id)).setHostname(hostname),
    setRelays: async ({ id, relays }) => (await this.#get(id)).relays.set(relays),
    isListening: async ({ id, port }) =>
      this.#around.hub.sockets.connect((await this.#get(id)).initPid, port).then(
        (socket) => Boolean(socket.destroy()),
        () => false,
      ),
    listPorts: async ({ id }) =>
      listeningPorts((await this.#get(id)).initPid, this.#around.hub.sockets),
    awaitActivity: ({ after }) => this.#around.activity.since(after),
    startJob: async ({ id, ...job }) => (await this.#get(id)).startJob(job, this.#ringOf(id)),
    awaitJob: async ({ id, name }) => (await this.#get(id)).awaitJob(name),
    dropJob: async ({ id, name, graceMs }) => (await this.#find(id))?.dropJob(name, graceMs),
    checkLimits: (limits) => this.#around.host.limiter.check(limits),
    findHits: async ({ id }) => (await this.#hitsOf(id))?.look() ?? [],
    awaitHits: async ({ id, after }) => (await this.#hitsOf(id))?.next(after) ?? [],
    measure: async ({ ids }) =>
      measure((await Promise.all(ids.map((id) => this.#find(id)))).filter((found) => !!found)),
    writeLog: ({ id, source, text }) => void this.#ringOf(id).append(source, text.split('\n')),
    spawn: async ({ id, command }, channel) => runAttached(await this.#get(id), command, channel),
    listTerminals: async ({ id }) => (await this.#find(id))?.terminals.list() ?? [],
    closeTerminal: async ({ id, name }) => (await this.#get(id)).terminals.close(name),
    attachTerminal: async ({ id, ...request }, channel) =>
      (await this.#get(id)).terminals.attach(request, channel),
    readLog: ({ id, ...range }, channel) => sendLog(this.#ringOf(id), channel, range),
  }

  async #create(spec: SandboxSpec): Promise<SandboxInfo> {
    let sandbox = this.#sandboxes.get(spec.id)
    if (!sandbox) {
      const note = (text: string) => void this.#ringOf(spec.id).append('colony', [text])
      sandbox = Sandbox.create(spec, this.#around, note)
      this.#sandboxes.set(spec.id, sandbox)
      const forget = () => this.#sandboxes.delete(spec.id)
      void sandbox.then((made) => made.ended.then(forget), forget)
    }
    return (await sandbox).info
  }

  async #find(id: string): Promise<Sandbox | undefined> {
    return this.#sandboxes.get(id)?.catch(() => undefined)
  }

  async #get(id: string): Promise<Sandbox> {
    const sandbox = await this.#find(id)
    if (sandbox) return sandbox
    throw new ColonyError('unavailable', "The colony's processes have just ended.", {
      hint: 'Unless it was stopped, it starts again by itself. Try again in a moment.',
    })
  }

  async #hitsOf(id: string) {
    const sandbox = await this.#find(id)
    return sandbox?.host.limiter.of(sandbox.initPid)?.hits
  }

  /** Everyone who uses a log at one time shares its ring, which then goes with the last of them. */
  #ringOf(id: string): LogRing {
    const inUse = this.#rings.get(id)?.deref()
    if (inUse) return inUse
    const ring = new LogRing(join(this.#coloniesDir, id, 'log'))
    this.#rings.set(id, new WeakRef(ring))
    this.#ringsInUse.register(ring, id)
    return ring
  }
}

function tooOld(method: string): ColonyError {
  return new ColonyError('unsupported', `The running keeper is too old to know ${method}.`, {
    hint: 'Replace it with: colony upgrade keeper',
  })
}
