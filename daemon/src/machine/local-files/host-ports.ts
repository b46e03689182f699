import { statSync } from 'node:fs'
import { join } from 'node:path'
import { parseEnv } from 'node:util'
import { z } from 'zod'
import type { Warning } from '#proto'
import type { ColonySpec, Workspace } from '../../contracts/machine/index.ts'
import { ownPortsOf } from '../../shared/config/index.ts'
import { hostPortsOf } from '../../shared/network/index.ts'
import { readOrEmpty, type Environment } from '../../shared/system/index.ts'
import { colonyDirs, type ColonyDirs } from '../mounts/index.ts'
import { isEnvFile } from './list.ts'
import { findMentions } from './rules/mentions.ts'

const maxFileBytes = 1024 * 1024

const AgentSettings = z.object({
  env: z.record(z.string(), z.coerce.string()).catch({}),
  mcpServers: z.record(z.string(), z.object({ url: z.string().optional() })).catch({}),
})

/** Says which of the colony's settings point at ports that only the host has. */
export function warnOfHostPorts(
  colony: ColonySpec,
  copied: string[],
  environment: Environment,
): Warning[] {
  const { config, name } = colony
  const reachable = new Set([...ownPortsOf(config), ...hostPortsOf(colony, environment)])
  const mentions = settingsFiles(colony.workspace, colonyDirs(environment, colony.id), copied)
    .flatMap(({ file, settings }) => findMentions(settings).map((it) => ({ ...it, file })))
    // A colony with a database has a DATABASE_URL of its own.
    .filter(({ key, port }) => !reachable.has(port) && !(config.database && key === 'DATABASE_URL'))
  if (mentions.length === 0) return []

  const byPort = Map.groupBy(mentions, ({ port }) => port)
  const named = [...byPort].map(([port, all]) => {
    return `${port} (${all.map(({ key, file }) => `${key} in ${file}`).join(', ')})`
  })
  const ports = [...config.network.hostPorts, ...byPort.keys()].sort((a, b) => a - b)
  const file = config.isDetected
    ? 'run colony init, add this to colony.toml'
    : 'add this to colony.toml'
  return [
    {
      message: `Inside a colony, localhost is its own, so it can't reach the host's port ${named.join(' or ')}.`,
      hint: `To share the host's, ${file}, then: colony restart ${name}\n[network]\nhost_ports = [${ports.join(', ')}]`,
    },
  ]
}

function settingsFiles(workspace: Workspace, dirs: ColonyDirs, copied: string[]) {
  const inWorkspace = (file: string) => readSmall(join(workspace.path, file))
  const envFiles = [...new Set(['.env', ...copied.filter(isEnvFile)])].filter(
    (file) => !/\.(example|sample|template|prod|production)\b/.test(file),
  )
  const agentFiles = ['.claude/settings.json', '.claude/settings.local.json', '.mcp.json']
  return [
    ...envFiles.map((file) => ({ file, settings: parseEnv(inWorkspace(file)) })),
    ...agentFiles.map((file) => ({ file, settings: agentSettings(inWorkspace(file)) })),
    ...Object.entries({
      '~/.claude/settings.json': 'claude/settings.json',
      '~/.claude.json': 'claude/.claude.json',
    }).map(([file, own]) => ({ file, settings: agentSettings(readSmall(join(dirs.agent, own))) })),
  ]
}

function agentSettings(text: string): Record<string, string | undefined> {
  try {
    const { env, mcpServers } = AgentSettings.parse(JSON.parse(text || '{}'))
    const urls = Object.entries(mcpServers).map(
      ([name, { url }]) => [`MCP server ${name}`, url] as const,
    )
    return { ...env, ...Object.fromEntries(urls) }
  } catch {
    // It is for the agent to report a broken file.
    return {}
  }
}

/** The colony may have put a pipe or a loop of links there. */
function readSmall(path: string): string {
  try {
    const stats = statSync(path, { throwIfNoEntry: false })
    return stats?.isFile() && stats.size <= maxFileBytes ? readOrEmpty(path) : ''
  } catch {
    return ''
  }
}
