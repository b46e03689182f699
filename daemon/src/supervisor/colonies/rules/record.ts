import type {
  Agent,
  ChangeCounts,
  Colony,
  ColonyConflict,
  ColonyState,
  Failure,
  Forward,
  LimitHit,
  MergeProgress,
  Service,
  Warning,
} from '#proto'
import type { Toolset } from '../../../machine/runtimes/index.ts'
import type { Workspace } from '../../../machine/store/index.ts'
import type { Config } from '../../../shared/config/index.ts'
import type { Origin } from '../../../shared/git/index.ts'
import type { BranchMove, Landing } from '../../work/index.ts'

/** All that is stored about a colony. It is kept as JSON, so a change of shape needs a migration. */
export interface ColonyRecord {
  id: string
  name: string
  /** Who made or restored it. Unset, it is the owner's. */
  owner?: string
  createdAt: string
  removedAt: string | null
  /** Set once `gc` has begun to delete it. */
  isDropped?: true
  /** A merge's trial, which is never stored and which no client sees. */
  isUnlisted?: true
  origin: Origin
  withChanges: boolean
  /** A tree in the store that the workspace starts with, on top of the origin's commit. */
  seedTree?: string
  /** The colony that it is a fork of, until it has all that it gets from there. */
  awaitedParent?: string
  brood?: Membership
  workspace: Workspace
  /** As it was read at the last spawn or start. */
  config: Config
  toolset: Toolset
  /** What the last command asked for. After a crash the colony is brought there. */
  goal: 'running' | 'stopped' | 'removed'
  state: ColonyState
  timeline: Colony['timeline']
  failure: Failure | null
  limitHit: LimitHit | null
  /** What the last start found amiss in the files that it copied. */
  warnings: Warning[]
  /** Null while there is no sandbox. */
  ip: string | null
  /** Whether install and build have succeeded. */
  isSetUp: boolean
  services: Record<string, ServiceStatus>
  /** The undeclared ports that have a preview. Unset until this sandbox has had one. */
  foundPorts?: number[]
  forwards: Forward[]
  agentName: string
  agent: Agent
  allowAll: boolean
  /** The prompt given at spawn, until set-up has succeeded and the agent has it. */
  pendingPrompt: string | null
  /** The transcript entry that ended the turn which the next prompt follows on from. */
  conversationAt?: number
  /** The last transcript entry that a fork got from its parent. */
  inheritedUpTo?: number
  /** The label of the checkpoint that the last turn is still owed. */
  owedCheckpoint?: string
  /** The first prompt since the last merge, which describes the next. */
  task: string | null
  /** These four are unset until the first look for conflicts has found something. */
  changes?: ChangeCounts
  tree?: string
  conflicts?: ColonyConflict[]
  conflictWarning?: Warning
  merge?: MergeProgress
  /** The merges that `unmerge` can take back, oldest first. */
  landings?: (Landing & Pick<ColonyRecord, 'task'>)[]
  pendingMove?: PendingMove
}

/** A move of the target that is being carried out, and what the record says once it is done. */
export interface PendingMove extends Pick<ColonyRecord, 'landings' | 'task'> {
  move: BranchMove
  earlierBase: string
}

/** A colony's part in a brood. */
interface Membership {
  id: string
  name: string
  objective: string
  task: string
  attempt: number
  model?: string
}

export type ServiceStatus = Pick<Service, 'state' | 'restarts' | 'error'>

export const stoppedService: ServiceStatus = { state: 'stopped', restarts: 0, error: null }

export function serviceStatus({ services }: ColonyRecord, name: string): ServiceStatus {
  return (Object.hasOwn(services, name) ? services[name] : undefined) ?? stoppedService
}
