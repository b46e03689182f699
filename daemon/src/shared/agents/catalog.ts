import { statSync } from 'node:fs'
import { mkdtemp } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { execa } from 'execa'
import { ColonyError, type AgentProgram } from '#proto'
import { removeTree, type Environment } from '../system/index.ts'
import { agentNames, findAgent, notInstalled } from './find.ts'
import { argvOf, locate } from './program.ts'

const versionTimeoutMs = 20_000

/** Some agents take seconds to say. */
const versions = new Map<string, string>()

/** Every agent that Colony can drive, installed or not. */
export function listAgents(environment: Environment): Promise<AgentProgram[]> {
  return Promise.all(agentNames(environment).map((name) => describe(name, environment)))
}

async function describe(name: string, environment: Environment): Promise<AgentProgram> {
  const unusable = ({ message, hint }: ColonyError) => {
    return { isInstalled: false, path: null, version: null, problem: message, hint: hint ?? null }
  }
  const agent = findAgent(name, environment)
  if (agent instanceof ColonyError)
    return { name, title: name, abilities: null, ...unusable(agent) }
  const known = { name, title: agent.title, abilities: agent.abilities }
  const path = locate(agent, environment)
  if (!path) return { ...known, ...unusable(notInstalled(agent, environment)) }
  const version = await versionOf(path, environment)
  return { ...known, isInstalled: true, path, version, problem: null, hint: null }
}

async function versionOf(path: string, environment: Environment): Promise<string | null> {
  const key = `${path} ${statSync(path).ctimeMs}`
  const version = versions.get(key) ?? (await askVersion(path, environment))
  if (version) versions.set(key, version)
  return version ?? null
}

/** In a home of its own, since agents make their folders even for this. */
async function askVersion(path: string, { variables }: Environment): Promise<string | undefined> {
  const home = await mkdtemp(join(tmpdir(), 'colony-version-'))
  const [program, ...args] = argvOf(path)
  const { stdout, failed } = await execa(program, [...args, '--version'], {
    cwd: home,
    env: { PATH: variables.PATH, HOME: home, TMPDIR: home, GEMINI_CLI_NO_RELAUNCH: 'true' },
    extendEnv: false,
    stdin: 'ignore',
    timeout: versionTimeoutMs,
    reject: false,
  })
  await removeTree(home)
  return failed ? undefined : /\d+\.\d+[\w.+-]*/.exec(stdout)?.[0]
}
