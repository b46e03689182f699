import type { AcpInstallation } from '../../../shared/agents/index.ts'
import type { Environment, Variables } from '../../../shared/system/index.ts'
import type { Launch } from '../../driver.ts'
import type { Call } from './tools.ts'

/** What the Agent Client Protocol leaves open about one agent. */
export interface Profile extends AcpInstallation {
  start(launch: Launch, environment: Environment): Start
  /** Whether `start` hands over the instructions. Otherwise they go in front of a prompt. */
  takesInstructions?: boolean
  /** The login method to choose before a session opens. */
  authMethod?(environment: Environment): string | undefined
  /** Adds what the agent's own account of a tool call leaves out. */
  completeCall?(call: Call): Call
  /** Files whose content it runs or obeys unasked at its next start. */
  startupFiles?: RegExp
  /** It asks about a call without its input, which comes in an update that may be later. */
  asksEarly?: boolean
  /** Its token counts are those of the turn's last model call. */
  countsLastCall?: boolean
  /** Its count of input tokens includes those read from the cache. */
  countsCacheAsInput?: boolean
  /** What it prints, in place of speaking the protocol, when it wants a person to log in. */
  loginPrompt?: RegExp
  /** What it sends as thinking when a model call has failed. */
  retryNotice?: RegExp
}

interface Start {
  args: string[]
  env?: Variables
  /** Written inside the colony before each start, by path. */
  files?: Record<string, string>
}
