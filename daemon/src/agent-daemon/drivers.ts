import { requireInstalled, type KnownAgent } from '../shared/agents/index.ts'
import type { Environment } from '../shared/system/index.ts'
import type { Driver } from './driver.ts'
import { acpDriver } from './drivers/acp/driver.ts'
import { geminiProfile } from './drivers/acp/gemini.ts'
import { opencodeProfile } from './drivers/acp/opencode.ts'
import { claudeDriver } from './drivers/claude/driver.ts'
import { codexDriver } from './drivers/codex/driver.ts'

/** The driver and the program of an agent that is installed. */
export function requireAgent(name: string, environment: Environment) {
  const { agent, program } = requireInstalled(name, environment)
  return { driver: driverOf(agent), program }
}

function driverOf(agent: KnownAgent): Driver {
  switch (agent.kind) {
    case 'claude':
      return claudeDriver
    case 'codex':
      return codexDriver
    case 'opencode':
      return acpDriver(opencodeProfile)
    case 'gemini':
      return acpDriver(geminiProfile)
    case 'registered':
      return acpDriver({ ...agent, start: () => ({ args: agent.args }) })
  }
}
