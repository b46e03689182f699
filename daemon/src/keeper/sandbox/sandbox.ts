import { setTimeout as delay } from 'node:timers/promises'
import type { Logger } from 'pino'
import { ColonyError } from '#proto/errors'
import type { Exit, Job, SandboxInfo, SandboxSpec } from '../../contracts/keeper/index.ts'
import { bind, joinNamespace } from '../../shared/native/index.ts'
import { sendSignal } from '../../shared/system/index.ts'
import type { Activity } from '../activity.ts'
import { LineWriter } from '../log/lines.ts'
import type { LogRing } from '../log/ring.ts'
import type { Host } from '../host.ts'
import type { Hub } from '../network/hub.ts'
import { Relays } from '../network/relays.ts'
import { Terminals } from '../terminals/terminals.ts'
import { makeNamespaces, processesBeside, type Namespaces } from './namespaces.ts'
import { startProcess, type SandboxProcess } from './process.ts'

export interface Surroundings {
  host: Host
  hub: Hub
  activity: Activity
  log: Logger
}

const exitPollMs = 20
const maxDyingMs = 2000
const sethostname = bind('int sethostname(const char *name, size_t length)')

/** One colony's namespaces, and everything that runs in them or leads into them. */
export class Sandbox {
  readonly info: SandboxInfo
  readonly initPid: number
  readonly host: Host
  readonly relays: Relays
  readonly terminals: Terminals = new Terminals(this)
  /** Resolves when no process, relay or mount is left. */
  readonly ended: Promise<void>
  readonly #jobs = new Map<string, SandboxProcess & { stopSignal: NodeJS.Signals }>()
  readonly #activity: Activity
  #hasEnded = false

  private constructor(info: SandboxInfo, namespaces: Namespaces, around: Surroundings) {
    this.info = info
    this.initPid = namespaces.initPid
    this.host = around.host
    this.#activity = around.activity
    this.relays = new Relays(around.hub, { pid: this.initPid, ip: info.ip }, around.log)
    this.ended = namespaces.ended.then(async () => {
      this.#hasEnded = true
      around.activity.forget(info.id)
      await this.relays.set([])
      around.hub.release(info.ip)
    })
  }

  static async create(
    spec: SandboxSpec,
    around: Surroundings,
    note: (text: string) => void,
  ): Promise<Sandbox> {
    const namespaces = await makeNamespaces(spec, around.host)
    try {
      const ip = await around.hub.plug(namespaces.initPid, spec.allowlist, note)
      return new Sandbox({ id: spec.id, ip }, namespaces, around)
    } catch (error) {
      sendSignal(namespaces.initPid, 'SIGKILL')
      throw error
    }
  }

  /** The keeper stays in that UTS namespace: it has no way back to the host's, and needs none. */
  setHostname(hostname: string): void {
    joinNamespace(this.initPid, 'uts')
    sethostname(hostname, Buffer.byteLength(hostname))
  }

  noteActivity(): void {
    if (!this.#hasEnded) this.#activity.note(this.info.id)
  }

  startJob({ name, title, command, stopSignal = 'SIGTERM' }: Job, ring: LogRing): void {
    if (this.#jobs.has(name)) return
    ring.append(name, title.split('\n'))
    const lines = new LineWriter(ring, name)
    const job = startProcess(this, command, [(chunk) => lines.write(chunk)])
    job.stdin.end()
    const exited = job.exited.finally(() => lines.flush())
    exited.catch(() => undefined)
    this.#jobs.set(name, { ...job, exited, stopSignal })
  }

  awaitJob(name: string): Promise<Exit> {
    const job = this.#jobs.get(name)
    if (!job) throw new ColonyError('not_found', `Nothing named ${name} runs in this colony.`)
    return job.exited
  }

  async dropJob(name: string, graceMs: number): Promise<void> {
    const job = this.#jobs.get(name)
    if (!job) return
    job.kill(job.stopSignal)
    const deadline = setTimeout(() => job.kill('SIGKILL'), graceMs)
    await job.exited.catch(() => undefined)
    clearTimeout(deadline)
    // Its children may still hold the port that the next run needs, and pass its health check.
    const givingUpAt = Date.now() + maxDyingMs
    while (job.kill('SIGKILL') && Date.now() < givingUpAt) await delay(exitPollMs)
    if (this.#jobs.get(name) === job) this.#jobs.delete(name)
  }

  async destroy(graceMs: number): Promise<void> {
    this.terminals.hangUp()
    const deadline = Date.now() + graceMs
    const remaining = () => (this.#hasEnded ? [] : processesBeside(this.initPid))
    for (const pid of remaining()) sendSignal(pid, 'SIGTERM')
    while (remaining().length > 0 && Date.now() < deadline) await delay(exitPollMs)
    if (!this.#hasEnded) sendSignal(this.initPid, 'SIGKILL')
    await this.ended
  }
}
