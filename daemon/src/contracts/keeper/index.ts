// What may be asked of the keeper, and its client. Start at contract.ts.
export { Channel, messageOf } from './channel.ts'
export { KeeperClient } from './client.ts'
export {
  addresses,
  type Allowlist,
  type AttachedProcess,
  type AttachedTerminal,
  type Command,
  type Exit,
  type Hit,
  type HostAndPort,
  type Job,
  type KeeperCalls,
  type KeeperStreams,
  type ProcessHost,
  type Relay,
  type SandboxInfo,
  type SandboxSpec,
  type TerminalRequest,
} from './contract.ts'
export { runToEnd, type RunOptions } from './run.ts'
export { keeperContract } from './versions.ts'
