import type { Socket } from 'node:net'
import type { Logger } from 'pino'
import type { WebSocket } from 'ws'
import type {
  OperationsThatAnswer,
  OutdatedProcess,
  Output,
  Page,
  Params,
  ReplaceableProcess,
  Status,
} from '#proto'
import type { StreamCodecs } from '#proto/stream'
import type { AgentLink } from '../../contracts/agent-daemon/index.ts'
import type { KeeperClient } from '../../contracts/keeper/index.ts'
import type { Machine } from '../../contracts/machine/index.ts'
import type { Clock, Environment } from '../../shared/system/index.ts'
import type { Access, Caller, Quotas, Secrets, SignIn } from '../access/index.ts'
import type { Broods } from '../broods/index.ts'
import type { Colonies, ColonyRecords, NetworkPorts, PreviewAddresses } from '../colonies/index.ts'
import type { Conversations } from '../conversations/index.ts'
import type { StateDb } from '../state/index.ts'
import type { ColonyWork, Conflicts } from '../work/index.ts'
import type { Webhooks } from './webhooks/webhooks.ts'

/** What the API serves. Each group of handlers picks the parts that it uses. */
export interface Daemon extends Clock {
  environment: Environment
  log: Logger
  db: StateDb
  keeper: KeeperClient
  machine: Machine
  agents: AgentLink
  addresses: PreviewAddresses
  network: NetworkPorts
  records: ColonyRecords
  quotas: Quotas
  conversations: Conversations
  work: ColonyWork
  colonies: Colonies
  broods: Broods
  conflicts: Conflicts
  codecs: StreamCodecs
  access: Access
  signIn: SignIn
  secrets: Secrets
  webhooks: Webhooks
  /** Resolves once the daemon has found its colonies again. Calls wait for it. */
  ready: Promise<void>
  status(): Status
  /** Replaces the outdated processes, or just that one, and gives those that it has replaced. */
  upgrade(only?: ReplaceableProcess): Promise<OutdatedProcess[]>
  /** Stops everything but the supervisor, which ends once it has answered. */
  down(): Promise<void>
}

export interface Call {
  /** Aborts when the client has gone, or has lost the right to this call. */
  signal: AbortSignal
  identity: Caller
  address: string
}

export interface SocketCall extends Call {
  /** What the WebSocket runs on. */
  connection: Socket
}

export type AnyHandler = (params: unknown, call?: Call) => unknown

export type Handlers = {
  [Name in OperationsThatAnswer<undefined>]: (
    params: Params<Name>,
    call: Call,
  ) => Output<Name> | Promise<Output<Name>>
} & {
  [Name in OperationsThatAnswer<'page'>]: (
    params: Params<Name>,
    call: Call,
  ) => Promise<Page<Output<Name>>>
} & {
  [Name in OperationsThatAnswer<'events'>]: (
    params: Params<Name>,
    call: Call,
  ) => AsyncIterable<Output<Name>[]>
} & {
  /** It refuses by throwing before the upgrade, and otherwise gives what takes the socket. */
  [Name in OperationsThatAnswer<'socket'>]: (
    params: Params<Name>,
  ) => (socket: WebSocket, call: SocketCall) => Promise<void>
}
