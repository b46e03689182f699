import type { Colony, ColonyState, Failure, Forward, LimitHit, Service, Warning } from '#proto'
import type { FirstChanges, Source, Toolset, Workspace } from '../../../contracts/machine/index.ts'

/**
 * The lifecycle's part of what is stored about a colony. Other features keep theirs beside it: see
 * `recordPart`. It is all one JSON object, so a change of shape needs a migration.
 */
export type ColonyRecord = Identity &
  Makeup &
  Lifecycle &
  SetupRecord &
  ServicesRecord &
  NetworkRecord

interface Identity {
  id: string
  name: string
  /** Set from a rename until the colony's branch, sandbox and agent have the new name too. */
  formerName?: string
  /** Who made or restored it. Unset, it is the owner's. */
  owner?: string
  createdAt: string
  removedAt: string | null
  /** Set once `gc` has begun to delete it. */
  isDropped?: true
  /** A temporary colony, which is never stored and which no client sees. */
  isUnlisted?: true
}

/** Its config is as it was read at the last spawn or start. */
interface Makeup extends Source, FirstChanges {
  workspace: Workspace
  agentName: string
  /** The colony that it is a fork of, until it has all that it gets from there. */
  awaitedParent?: string
}

interface Lifecycle {
  /** What the last command asked for. After a crash the colony is brought there. */
  goal: 'running' | 'stopped' | 'removed'
  state: ColonyState
  timeline: Colony['timeline']
  failure: Failure | null
  limitHit: LimitHit | null
  /** Null while there is no sandbox. */
  ip: string | null
}

interface SetupRecord {
  toolset: Toolset
  /** What the last start found amiss in the files that it copied. */
  warnings: Warning[]
  /** Whether install and build have succeeded. */
  isSetUp: boolean
}

interface ServicesRecord {
  services: Record<string, ServiceStatus>
}

interface NetworkRecord {
  /** The undeclared ports that have a preview. Unset until this sandbox has had one. */
  foundPorts?: number[]
  forwards: Forward[]
}

export type ServiceStatus = Pick<Service, 'state' | 'restarts' | 'error'>

export const stoppedService: ServiceStatus = { state: 'stopped', restarts: 0, error: null }

export function serviceStatus({ services }: ColonyRecord, name: string): ServiceStatus {
  return (Object.hasOwn(services, name) ? services[name] : undefined) ?? stoppedService
}

export function foundPortsOf({ ip, foundPorts = [] }: ColonyRecord): number[] {
  return ip === null ? [] : foundPorts
}

/** The branch that its work is to land on. */
export function targetOf({ config, origin }: Source): string | null {
  return config.merge.target ?? origin.branch
}
