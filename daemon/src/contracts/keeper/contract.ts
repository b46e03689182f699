import type { Readable, Writable } from 'node:stream'
import type { FromTerminal, LimitHit, Limits, Resources, Terminal, TerminalSize } from '#proto'
import type { Mount, Variables } from '../../shared/system/index.ts'
import type { Release } from '../versions/index.ts'

export interface Exit {
  /** As a shell reports it: 128 plus the signal's number when a signal ended the process. */
  exitCode: number
}

export interface Command {
  argv: readonly string[]
  /** A path as it is seen inside. */
  cwd: string
  /** The whole environment. Nothing is inherited. */
  env: Variables
  /** Where the user is root, the process sees itself as `nobody`. Its access stays the same. */
  refusesRoot?: boolean
}

/** A process in a sandbox. It is killed if its caller goes away before it exits. */
export interface AttachedProcess {
  stdin: Writable
  stdout: Readable
  stderr: Readable
  /** Settles after the output has ended. Rejects with `unavailable` when the keeper is lost. */
  exited: Promise<Exit>
  /** Signals the process and its group. */
  kill(signal: NodeJS.Signals): void
}

/** The part of the keeper that starts processes. */
export interface ProcessHost {
  spawn(sandboxId: string, command: Command): Promise<AttachedProcess>
}

export interface HostAndPort {
  host: string
  port: number
}

/** All that a sandbox may reach of the outside. */
export interface Allowlist {
  /** Names, `*.` before a name for all below it, and IPv4 addresses. */
  hosts: readonly string[]
  /** HTTP proxies, which can be used for those hosts alone. */
  proxies: readonly HostAndPort[]
}

export interface SandboxSpec {
  id: string
  hostname: string
  limits: Limits
  /** Without one, every host is allowed. */
  allowlist?: Allowlist
  mounts: readonly Mount[]
}

export interface SandboxInfo {
  id: string
  ip: string
}

/** A way through a sandbox's network namespace. */
export type Relay =
  /**
   * A socket on the host leads to `port` on the sandbox's loopback. A port that the host cannot give
   * is a `port_in_use` error, with the port as its details. An empty file lies at `marker` for as
   * long as the socket at `path` is open.
   */
  | { kind: 'expose'; port: number; at: { path: string; marker: string } | { port: number } }
  /** `port` on the sandbox's loopback leads to the same port on the host's. */
  | { kind: 'host_port'; port: number }
  /**
   * HTTP to `port` on the gateway leads back into the sandbox, to the port that `hosts` gives for
   * the request's Host, or on to another sandbox where it gives a socket's path. With `onLoopback`,
   * so does `port` on the loopback while nothing has it.
   */
  | { kind: 'hairpin'; port: number; hosts: Record<string, number | string>; onLoopback: boolean }

/** A process that the keeper holds by name, with its output in the sandbox's log. */
export interface Job {
  name: string
  /** The first line of its output. */
  title: string
  command: Command
  /** What `dropJob` asks it to end with, when not SIGTERM. */
  stopSignal?: NodeJS.Signals
}

export type Hit = Pick<LimitHit, 'limit' | 'at'>

export interface TerminalRequest {
  /** Without one, the terminal is new and gets a free name. */
  name: string | undefined
  mustBeNew: boolean
  /** The id of the terminal to go back to. None is made then. */
  resume: string | undefined
  size: TerminalSize | undefined
  /** What the terminal runs if it has to be made. */
  command: Command
}

/** A view of a terminal, which carries on when its caller goes away. */
export interface AttachedTerminal {
  /** Output and messages, up to and with the program's exit. */
  updates: AsyncIterable<Buffer | FromTerminal>
  write(keys: Buffer): Promise<void>
  resize(size: TerminalSize): Promise<void>
}

interface InSandbox {
  id: string
}

/**
 * Calls that have one answer. Repeating one is harmless, so a restarted caller can catch up.
 * A method or field that is added here gets its version in versions.ts.
 */
export interface KeeperCalls {
  /** A keeper of the first version says only its pid. */
  hello(params: object): { pid: number } & Partial<Release>
  list(params: object): SandboxInfo[]
  find(params: InSandbox): SandboxInfo | null
  /** Gives the existing sandbox when there is one. */
  create(params: SandboxSpec): SandboxInfo
  /** SIGTERM for every process, then after the grace period the end of all that is left. */
  destroy(params: InSandbox & { graceMs: number }): null
  /** Answers when the sandbox has ended, for whatever reason. */
  awaitEnd(params: InSandbox): null
  setHostname(params: InSandbox & { hostname: string }): null
  setRelays(params: InSandbox & { relays: readonly Relay[] }): null
  isListening(params: InSandbox & { port: number }): boolean
  /** The TCP ports that the sandbox's processes listen on, where a relay can reach them. */
  listPorts(params: InSandbox): number[]
  /** Answers when a process has started, written or ended since the tick `after`, and says where. */
  awaitActivity(params: { after: number }): { ids: string[]; tick: number }
  /** Does nothing while a job of that name is held, running or not. */
  startJob(params: InSandbox & Job): null
  awaitJob(params: InSandbox & { name: string }): Exit
  /** Ends the job with its process group, and frees its name. */
  dropJob(params: InSandbox & { name: string; graceMs: number }): null
  /** Throws unless a sandbox could have these limits. */
  checkLimits(params: Limits): null
  /** The last hit of each limit, as of now, with the newest last. */
  findHits(params: InSandbox): Hit[]
  /** Answers when there are hits later than `after`, or with none when the sandbox has ended. */
  awaitHits(params: InSandbox & { after: string }): Hit[]
  /** Leaves out the ids that have no sandbox. */
  measure(params: { ids: string[] }): Record<string, Resources>
  listTerminals(params: InSandbox): Terminal[]
  closeTerminal(params: InSandbox & { name: string }): Terminal
  /** A log outlives its sandbox. */
  writeLog(params: InSandbox & { source: string; text: string }): null
}

/** Calls that keep their connection. */
export interface KeeperStreams {
  spawn: InSandbox & { command: Command }
  attachTerminal: InSandbox & TerminalRequest
  readLog: InSandbox & { after: number; follow: boolean }
}

/** Addresses that are the same in every sandbox. */
export const addresses = { gateway: '10.213.0.1', resolver: '10.214.0.3' } as const
