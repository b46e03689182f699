import { ColonyError } from '#proto'
import type { Environment } from '../system/index.ts'
import { gemini } from './acp/gemini.ts'
import { opencode, opencodePort } from './acp/opencode.ts'
import { readRegistered, registeredNames } from './acp/registered.ts'
import { claude } from './claude/installation.ts'
import { codex } from './codex/installation.ts'
import type { Installation, KnownAgent } from './installation.ts'
import { locate } from './program.ts'

const builtIn = new Map<string, KnownAgent>([
  ['claude', claude],
  ['codex', codex],
  ['opencode', { ...opencode, kind: 'opencode' }],
  ['gemini', { ...gemini, kind: 'gemini' }],
])

/** The ports on which agents listen for their own ends, inside a colony. */
export const agentPorts = [opencodePort]

export function agentNames(environment: Environment): string[] {
  return [...new Set([...builtIn.keys(), ...registeredNames(environment)])]
}

/** The error is a result, since one bad registration must not get in the way of other agents. */
export function findAgent(name: string, environment: Environment): KnownAgent | ColonyError {
  if (registeredNames(environment).includes(name)) {
    try {
      return readRegistered(name, environment)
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

export function requireInstalled(name: string, environment: Environment) {
  const agent = findAgent(name, environment)
  if (agent instanceof ColonyError) throw agent
  const program = locate(agent, environment)
  if (!program) throw notInstalled(agent, environment)
  return { agent, program }
}

export function notInstalled(agent: Installation, { variables }: Environment): ColonyError {
  const { title, program, programVariable, installHint } = agent
  const chosen = variables[programVariable]
  const absence = program.includes('/') ? `${program} is no program` : 'it is not on PATH'
  const cause = chosen ? `${programVariable} is ${chosen}, which is no program` : absence
  return new ColonyError('agent_not_installed', `${title} is not installed: ${cause}.`, {
    hint: `${installHint}, or set ${programVariable} to its path and run: colony down && colony up`,
  })
}

/** What an agent must reach, whatever `network.allow` says. */
export function modelUrlsOf(name: string, environment: Environment): URL[] {
  const agent = findAgent(name, environment)
  if (agent instanceof ColonyError) return []
  return agent.modelUrls(environment).flatMap((url) => URL.parse(url) ?? [])
}
