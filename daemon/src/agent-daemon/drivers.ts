import { mkdir } from 'node:fs/promises'
import { ColonyError } from '#proto'
import { agentStateMount } from '../contracts/agent-daemon/index.ts'
import type { Mount } from '../contracts/keeper/index.ts'
import type { Environment } from '../shared/system/index.ts'
import type { Driver } from './driver.ts'
import { acpDriver } from './drivers/acp/driver.ts'
import { gemini } from './drivers/acp/gemini.ts'
import { opencode, opencodePort } from './drivers/acp/opencode.ts'
import { readRegistered, registeredNames } from './drivers/acp/registered.ts'
import { claude } from './drivers/claude/driver.ts'
import { codex } from './drivers/codex/driver.ts'
import { filesOf, locate } from './program.ts'

const builtIn = new Map<string, Driver>([
  ['claude', claude],
  ['codex', codex],
  ['opencode', acpDriver('opencode', opencode)],
  ['gemini', acpDriver('gemini', gemini)],
])

/** The ports on which agents listen for their own ends, inside a colony. */
export const agentPorts = [opencodePort]

export function agentNames(environment: Environment): string[] {
  return [...new Set([...builtIn.keys(), ...registeredNames(environment)])]
}

/** The error is a result, since one bad registration must not get in the way of other agents. */
export function findDriver(name: string, environment: Environment): Driver | ColonyError {
  if (registeredNames(environment).includes(name)) {
    try {
      return acpDriver(name, readRegistered(name, environment))
    } catch (error) {
      return ColonyError.from(error)
    }
  }
  return (
    builtIn.get(name) ??
    new ColonyError('invalid_request', `No agent is named ${JSON.stringify(name)}.`, {
      hint: `Choose one of: ${agentNames(environment).join(', ')}`,
    })
  )
}

export function requireAgent(name: string, environment: Environment) {
  const driver = findDriver(name, environment)
  if (driver instanceof ColonyError) throw driver
  const program = locate(driver, environment)
  if (!program) throw notInstalled(driver, environment)
  return { driver, program }
}

export function notInstalled(driver: Driver, { variables }: Environment): ColonyError {
  const { title, program, programVariable, installHint } = driver
  const chosen = variables[programVariable]
  const absence = program.includes('/') ? `${program} is no program` : 'it is not on PATH'
  const cause = chosen ? `${programVariable} is ${chosen}, which is no program` : absence
  return new ColonyError('agent_not_installed', `${title} is not installed: ${cause}.`, {
    hint: `${installHint}, or set ${programVariable} to its path and run: colony down && colony up`,
  })
}

/** What an agent must reach, whatever `network.allow` says. */
export function modelUrlsOf(name: string, environment: Environment): URL[] {
  const driver = findDriver(name, environment)
  if (driver instanceof ColonyError) return []
  return driver.modelUrls(environment).flatMap((url) => URL.parse(url) ?? [])
}

/** Seeds a colony's state for each installed agent once, and returns the mounts that they need. */
export async function prepareAgentState(
  stateDir: string,
  environment: Environment,
): Promise<Mount[]> {
  await mkdir(stateDir, { recursive: true, mode: 0o700 })
  const ofAgents = agentNames(environment).map(async (name): Promise<Mount[]> => {
    const driver = findDriver(name, environment)
    if (driver instanceof ColonyError) return []
    const program = locate(driver, environment)
    if (!program) return []
    const files = filesOf(program)
    const mounts = await driver.prepareState(stateDir, environment, program)
    return [{ kind: 'read', source: files, target: files }, ...mounts]
  })
  const own: Mount = { kind: 'write', source: stateDir, target: agentStateMount }
  return [own, ...(await Promise.all(ofAgents)).flat()]
}
