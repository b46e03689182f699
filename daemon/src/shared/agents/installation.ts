import type { Abilities } from '#proto'
import type { Environment, Mount } from '../system/index.ts'
import type { Places } from './acp/state.ts'

/** An agent as it is installed on the host, and what a colony needs in order to run it. */
export interface Installation {
  title: string
  /** The program's name on `PATH`, and the variable that names another. */
  program: string
  programVariable: string
  installHint: string
  abilities: Abilities
  /** The files in a colony's state that a fork needs to take up a conversation at a mark. */
  conversationsDir?: string
  /** What it must reach for its model and its login, whatever `network.allow` says. */
  modelUrls(environment: Environment): string[]
  /** Seeds the agent's folder in a colony's state, and returns the mounts that it needs. */
  prepareState(stateDir: string, environment: Environment, program: string): Promise<Mount[]>
}

/** An agent that speaks the Agent Client Protocol. */
export interface AcpInstallation extends Installation {
  name: string
  /** What to do when the agent has no login, as a sentence. */
  loginHint: string
  places(environment: Environment): Places
  /** Which of the daemon's variables the agent gets. */
  takesVariable(name: string, environment: Environment): boolean
}

/** `kind` tells the agent daemon which driver talks to the agent. */
export type KnownAgent =
  | (Installation & { kind: 'claude' | 'codex' })
  | (AcpInstallation & { kind: 'opencode' | 'gemini' })
  | (AcpInstallation & { kind: 'registered'; args: string[] })
