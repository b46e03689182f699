import type { Duplex } from 'node:stream'
import type { Source, Workspace } from './colony.ts'
import type { ColonyFiles } from './files.ts'
import type { Lineage } from './line.ts'
import type { Loss } from './loss.ts'
import type { SparePool } from './pool.ts'
import type { Sandboxes, Setup } from './sandboxes.ts'
import type { Salvage } from './salvage.ts'
import type { ProjectStore } from './store.ts'
import type { WorkWatch } from './watch.ts'

/** Raise it with each change that a machine of an earlier build would not understand. */
export const machineContractVersion = 1

/**
 * All that is tied to the disk of colonies. Calls carry ids, commits and streams, and never a path
 * for the caller to open, so the machine need not be the supervisor's own.
 */
export interface Machine {
  /** The `machineContractVersion` that it was built with. */
  readonly contract: number
  /** Names the workspace of a colony to come. Nothing is made yet. */
  locate(id: string, checkout: string): Workspace
  /**
   * The one lock on a colony's files, and the one way to them. `files` works until `work` ends. The
   * lock is not re-entrant, and whoever needs two takes a parent's before its fork's.
   */
  withFiles<T>(workspace: Workspace, work: (files: ColonyFiles) => Promise<T> | T): Promise<T>
  /** The commits of the workspace's project. They never change, so they need no lock. */
  storeOf(workspace: Workspace): ProjectStore
  /** What of a colony that has been made is no longer where it was. `ColonyFiles.rescue` makes it again. */
  findLoss(workspace: Workspace): Promise<Loss | undefined>
  hasStore(workspace: Workspace): Promise<boolean>
  /** From now on the store draws on this checkout, and `locate` gives it to that checkout's colonies. */
  adoptCheckout(store: string, checkout: string): Promise<void>
  /** `onChange` hears that a look may find something new. */
  watch(workspace: Workspace, onChange: (isUrgent: boolean) => void): WorkWatch
  /** What is in those env files of colonies and checkouts that are new or changed since the last call. */
  readEnvFiles(colonies: (Source & { workspace: Workspace })[]): Promise<EnvSetting[]>
  readonly sandboxes: Sandboxes
  readonly refs: ColonyRefs
  readonly setup: Setup
  readonly agents: AgentFolders
  readonly pool: SparePool
  readonly cleanup: Cleanup
  readonly salvage: Salvage
}

export type EnvSetting = readonly [name: string, value: string]

/** The user's refs and remotes, as colonies see them. */
export interface ColonyRefs {
  /**
   * Keeps the colony's refs in line with the user's, and answers its `git fetch`. A new sandbox
   * starts this by itself, so it is for those that an earlier supervisor made.
   */
  follow(workspace: Workspace): Promise<void>
  unfollow(workspace: Workspace): Promise<void>
  /** Fetches a branch's upstream for the colony, and changes nothing in the user's repository. */
  fetchUpstream(workspace: Workspace, branch: string): Promise<void>
}

/** The folder in which each colony's agent keeps its state. */
export interface AgentFolders {
  /** For the agent daemon of the same machine. */
  locate(colonyId: string): string
  /** Copies the agent's own record of its conversations to a fork. */
  copyConversations(agent: string, parentId: string, childId: string): Promise<void>
  /** Listens where the agent looks for Colony's tools. It can be repeated, and mends a lost socket. */
  serveTools(colonyId: string, serve: (connection: Duplex) => Promise<void>): Promise<void>
  stopTools(colonyId: string): Promise<void>
}

/** What `gc` frees besides workspaces, and what it all takes. */
export interface Cleanup {
  /** Each `store` is as in `Workspace`. `ids` are those of its workspaces, without spares. */
  listStores(): Promise<{ name: string; store: string; ids: string[] }[]>
  listUnusedDependencies(): Promise<{ id: string; name: string }[]>
  measureBytes(
    what: { removed: Workspace } | { store: string } | { dependencies: string },
  ): Promise<number>
  /** Any later call finds none of the store. False if it has gone, or still has a workspace. */
  dropStore(store: string): Promise<boolean>
  /** About how much `prune` would free. A little counts as none. */
  measureUnneeded(store: string, named: string[]): Promise<number>
  /** Deletes the objects that nothing on the machine leads to, and none of those in `named`. */
  prune(store: string, named: string[]): Promise<void>
  /** False if the set has come into use. */
  dropDependencies(id: string): Promise<boolean>
}

/** What a machine needs to have kept across restarts. */
export interface MachineRecords {
  /** Nothing for a spare or a temporary colony. */
  lineageOf(colonyId: string): Lineage | undefined
  /** The workspaces that belong to no listed colony, and so are deleted after a crash. */
  spares: {
    list(): Workspace[]
    add(workspace: Workspace): void
    markReady(id: string, ip: string): void
    forget(id: string): void
  }
  /** What installed programs have said their versions are. */
  versions: {
    get(program: string): string | undefined
    set(program: string, answer: string): void
  }
}
