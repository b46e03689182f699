import type { Limits } from '#proto'
import type { Config } from '../../shared/config/index.ts'
import type { Variables } from '../../shared/system/index.ts'
import type { Command } from '../keeper/index.ts'
import type { ColonySpec, Source, Toolset } from './colony.ts'
import type { LocalFiles } from './files.ts'

/** A server's name among the keeper's jobs, and so in the colony's log. */
export const databaseJob = 'database'

/** Decides what a colony's sandbox sees and what its commands are. The keeper carries that out. */
export interface Sandboxes {
  /** Makes the namespaces around an existing workspace, and gives their address. */
  create(colony: ColonySpec, hosts: string[]): Promise<string>
  /** Sets the preview host names that resolve inside, if the colony has ever had a sandbox. */
  setHosts(colony: ColonySpec, hosts: string[]): Promise<void>
  /** The environment of everything that runs in the colony. */
  variablesOf(colony: ColonySpec): Promise<Variables>
  /** A command line from colony.toml. As in an npm script, the project's own programs come first. */
  shellCommand(colony: ColonySpec, line: string, options?: ShellOptions): Promise<Command>
  /** Refuses a database that this machine cannot give. */
  requireDatabase(source: Source): Promise<void>
  /** Readies the workspace for the colony's database, if it has one, and says how to run that. */
  prepareDatabase(colony: ColonySpec): Promise<DatabaseCommands | null>
  /** The names of the variables that lead to its database. */
  databaseVariables(colony: ColonySpec): Promise<string[]>
}

export interface ShellOptions {
  workingDir?: string
  env?: Variables
}

export interface DatabaseCommands {
  /** Gives the app what colony.toml promises, once any server listens. It can be repeated. */
  prepare: Command
  server: DatabaseServer | null
}

export interface DatabaseServer {
  title: string
  port: number
  /** Makes its files unless they are there, then runs until it gets `stopSignal`. */
  serve: Command
  stopSignal: NodeJS.Signals
  /** How `prepare` exits while the server listens but is still starting. */
  notReadyExitCode: number
}

/** `reinstall` also runs an install that this sandbox has been through. */
export type SetupStep = 'install' | 'reinstall' | 'build' | 'teardown'

/** A set-up command that did not succeed. Its output is in the colony's log under `setup:STEP`. */
export interface FailedCommand {
  step: Exclude<SetupStep, 'reinstall'>
  line: string
  exitCode: number
}

/** Gives a colony what it needs to run the project. None of it waits for the lock on its files. */
export interface Setup {
  /** The runtimes that its config and files ask for. An abort only ends the wait for a download. */
  provideToolset(colony: ColonySpec, signal: AbortSignal): Promise<Toolset>
  /** It can be repeated. A command that an earlier supervisor started is only waited for. */
  run(colony: ColonySpec, step: SetupStep, signal: AbortSignal): Promise<FailedCommand | null>
  /** Looks only at the checkout, so it need not wait for the workspace. */
  findLocalFiles(colony: ColonySpec): Promise<LocalFiles>
  /** Undoes writes to the dependencies that this colony shares. It never rejects. */
  mendDependencies(colonyId: string): Promise<void>
}

export function limitsOf({ limits: { memoryBytes, cpus, processes } }: Config): Limits {
  return { memoryBytes, cpus, processes }
}
