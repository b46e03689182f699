import type { Command } from '../../contracts/keeper/index.ts'
import type { Environment, Variables } from '../../shared/system/index.ts'

/**
 * One colony's database. The colony can write all its files and could point a link at anything on
 * the host, so an engine touches none of them itself: it gives commands to run inside.
 */
export interface Engine {
  url: string
  /** What its usual clients read, so that they need no arguments. */
  clientVariables: Variables
  /** The paths in the workspace that hold its data. */
  workspaceFiles: string[]
  /** Gives the app what colony.toml promises, once any server listens. It can be repeated. */
  prepare(): Command
  server: Server | null
}

export interface Server {
  title: string
  /** How the names of its entries in the colony's data folder begin. */
  dataName: string
  port: number
  /** Where clients look for its socket when they are given no address. */
  socketDir: string
  /** Makes its files unless they are there. */
  initialise(): Command
  /** Initialises, then runs until it gets `stopSignal`. */
  serve(): Command
  /** Leaves in the folder `into` what `serve` and `prepare` need to start with the same data. */
  copy(into: string): Command
  stopSignal: NodeJS.Signals
  /** How `prepare` exits while the server listens but is still starting. */
  notReadyExitCode: number
}

/** Where an engine is at work. */
export interface Site {
  environment: Environment
  /** The root of the workspace, as it is seen inside. */
  root: string
}
