import { once } from 'node:events'
import { connect } from 'node:net'
import { PassThrough, Writable } from 'node:stream'
import type { FromTerminal, LogLine } from '#proto'
import { ColonyError, type ErrorBody } from '#proto/errors'
import { CallGate, firstRelease, requireSupport, type Release } from '../versions/index.ts'
import { Channel, messageOf, type Frame } from './channel.ts'
import type {
  AttachedProcess,
  AttachedTerminal,
  Command,
  Exit,
  KeeperCalls,
  KeeperStreams,
  ProcessHost,
} from './contract.ts'
import { keeperContract, type KeeperParams } from './versions.ts'

type Answer = { result: unknown } | { error: ErrorBody }

/** These answer only when something happens, which may be never. */
const waits = new Set<keyof KeeperCalls>(['awaitEnd', 'awaitActivity', 'awaitJob', 'awaitHits'])

/** The only way to the keeper. It connects for each call, so it outlasts the keeper's restarts. */
export class KeeperClient implements ProcessHost {
  readonly gate = new CallGate()
  readonly #socketPath: string
  readonly #channels = new Set<Channel>()

  constructor(socketPath: string) {
    this.#socketPath = socketPath
  }

  async call<Method extends keyof KeeperCalls>(
    method: Method,
    params: Parameters<KeeperCalls[Method]>[0],
    signal?: AbortSignal,
  ): Promise<ReturnType<KeeperCalls[Method]>> {
    const ask = async () => {
      using call = await this.#open(method, params, signal)
      const frame = await call.channel.receive()
      signal?.throwIfAborted()
      return resultOf(frame) as ReturnType<KeeperCalls[Method]>
    }
    return waits.has(method) ? this.gate.opened(signal).then(ask) : this.gate.pass(ask, signal)
  }

  /** It does not wait at the gate, since a call that has passed may be the one that asks. */
  async release(): Promise<Release & { pid: number }> {
    using call = await this.#open('hello', {})
    const hello = resultOf(await call.channel.receive()) as ReturnType<KeeperCalls['hello']>
    return { ...firstRelease, ...hello }
  }

  /** Ends every open call as the keeper's death would. */
  cutOffCalls(): void {
    for (const channel of this.#channels) channel.cutOff()
  }

  async spawn(id: string, command: Command): Promise<AttachedProcess> {
    await this.gate.opened()
    const { channel } = await this.#open('spawn', { id, command })
    resultOf(await channel.receive())
    const output = { stdout: new PassThrough(), stderr: new PassThrough() }
    const exited = readOutput(channel, output)
    // A caller that has lost interest need not look at the exit.
    exited.catch(() => undefined)
    return {
      ...output,
      stdin: new Writable({
        write: (chunk: Buffer, _encoding, done) =>
          void channel.send('stdin', chunk).then(() => done()),
        final: (done) => void channel.sendMessage({ endOfInput: true }).then(() => done()),
      }),
      exited,
      kill(signal) {
        // A message would queue behind input that the process is not reading.
        if (signal === 'SIGKILL') channel.close()
        else void channel.sendMessage({ signal })
      },
    }
  }

  /** The view lasts until `signal` aborts. */
  attachTerminal(params: KeeperStreams['attachTerminal'], signal: AbortSignal): AttachedTerminal {
    const opened = this.gate.opened(signal).then(() => this.#open('attachTerminal', params, signal))
    // A failure to open is reported through `updates`.
    const channel = opened.then(
      (call) => call.channel,
      () => undefined,
    )
    return {
      updates: readUpdates(opened),
      write: async (keys) => (await channel)?.send('stdin', keys),
      resize: async ({ cols, rows }) => (await channel)?.sendMessage({ cols, rows }),
    }
  }

  /** Batches of lines. A reader that falls behind the ring skips what has been overwritten. */
  async *readLog(params: KeeperStreams['readLog'], signal?: AbortSignal): AsyncIterable<LogLine[]> {
    await this.gate.opened(signal)
    using call = await this.#open('readLog', params, signal)
    for (;;) {
      const frame = await call.channel.receive()
      if (signal?.aborted) return
      const lines = resultOf(frame) as LogLine[] | null
      if (!lines) return
      yield lines
    }
  }

  async #open(method: keyof KeeperParams, params: object, signal?: AbortSignal) {
    await requireSupport(keeperContract, { method, params }, (): Promise<Release> => this.release())
    signal?.throwIfAborted()
    const channel = new Channel(connect(this.#socketPath))
    this.#channels.add(channel)
    void channel.closed.then(() => this.#channels.delete(channel))
    const close = () => {
      signal?.removeEventListener('abort', close)
      channel.close()
    }
    signal?.addEventListener('abort', close)
    void channel.sendMessage({ method, params })
    return { channel, [Symbol.dispose]: close }
  }
}

async function readOutput(
  channel: Channel,
  output: Record<'stdout' | 'stderr', PassThrough>,
): Promise<Exit> {
  try {
    for (;;) {
      const frame = await channel.receive()
      if (frame?.kind !== 'stdout' && frame?.kind !== 'stderr') {
        if (!frame && channel.wasClosedHere) return { exitCode: 137 }
        return resultOf(frame) as Exit
      }
      const stream = output[frame.kind]
      if (!stream.destroyed && !stream.write(frame.payload)) await drained(stream)
    }
  } finally {
    output.stdout.end()
    output.stderr.end()
    channel.close()
  }
}

async function* readUpdates(
  opened: Promise<{ channel: Channel }>,
): AsyncIterable<Buffer | FromTerminal> {
  const { channel } = await opened
  for (;;) {
    const frame = await channel.receive()
    const update = frame?.kind === 'stdout' ? frame.payload : (resultOf(frame) as FromTerminal)
    yield update
    if ('type' in update && update.type === 'exit') return
  }
}

async function drained(stream: PassThrough): Promise<void> {
  const settled = new AbortController()
  await Promise.race([once(stream, 'drain', settled), once(stream, 'close', settled)])
  settled.abort()
}

function resultOf(frame: Frame | undefined): unknown {
  if (!frame) {
    throw new ColonyError('unavailable', 'The keeper, which holds the colonies, went away.', {
      hint: 'It restarts by itself. Try again in a moment.',
    })
  }
  const answer = messageOf(frame) as Answer
  if ('error' in answer) throw ColonyError.fromBody(answer.error)
  return answer.result
}
