import { isIPv4 } from 'node:net'
import { homedir } from 'node:os'
import { join, resolve } from 'node:path'
import { ColonyError } from '#proto/errors'
import { readTeamSettings, type TeamSettings } from './team-settings.ts'

export type Variables = Readonly<Record<string, string>>

const logLevels = ['debug', 'info', 'warn', 'error'] as const

/** What Colony takes from environment variables. A port that is undefined is Colony's to pick. */
export interface Environment extends TeamSettings {
  userHome: string
  home: string
  toolsDir: string
  /** GitHub's API, or a mirror of it, from which set-up learns of releases. */
  releasesUrl: string
  logLevel: (typeof logLevels)[number]
  listen: string
  apiPort: number | undefined
  previewPort: number | undefined
  httpsPort: number | undefined
  dnsPort: number | undefined
  caddyAdminPort: number | undefined
  maxAgents: number
  agentIdleSeconds: number
  url: string | undefined
  token: string | undefined
  /** All of them, for code that hands some on to another program. */
  variables: Variables
}

export function readEnvironment(source: NodeJS.ProcessEnv = process.env): Environment {
  const variables = Object.fromEntries(
    Object.entries(source).filter((entry): entry is [string, string] => entry[1] !== undefined),
  )
  const text = (name: string) => variables[name]?.trim() || undefined
  const port = (name: string) => parsePort(name, text(name))
  const count = (name: string, least: number) => parseCount(name, text(name), least)
  const userHome = text('HOME') ?? homedir()
  return {
    userHome,
    home: resolve(text('COLONY_HOME') ?? join(userHome, '.colony')),
    toolsDir: resolve(text('COLONY_TOOLS') ?? join(userHome, '.local/share/colony/tools')),
    releasesUrl: text('COLONY_RELEASES_URL')?.replace(/\/+$/, '') ?? 'https://api.github.com',
    logLevel: parseLogLevel(text('COLONY_LOG_LEVEL') ?? 'info'),
    listen: parseAddress(text('COLONY_LISTEN') ?? '127.0.0.1'),
    apiPort: port('COLONY_PORT') ?? port('MYCELIUM_PORT'),
    previewPort: port('COLONY_PREVIEW_PORT'),
    httpsPort: port('COLONY_HTTPS_PORT'),
    dnsPort: port('COLONY_DNS_PORT'),
    caddyAdminPort: port('CADDY_ADMIN_PORT'),
    maxAgents: count('COLONY_MAX_AGENTS', 1) ?? 16,
    agentIdleSeconds: count('COLONY_AGENT_IDLE_SECONDS', 0) ?? 30,
    url: text('COLONY_URL'),
    token: text('COLONY_TOKEN'),
    ...readTeamSettings({ text, refuse: badVariable }),
    variables,
  }
}

function parsePort(name: string, value: string | undefined): number | undefined {
  if (value === undefined) return undefined
  if (/^\d+$/.test(value) && Number(value) >= 1 && Number(value) <= 65535) return Number(value)
  throw badVariable(name, value, 'a port from 1 to 65535')
}

function parseCount(name: string, value: string | undefined, least: number): number | undefined {
  if (value === undefined) return undefined
  if (/^\d{1,6}$/.test(value) && Number(value) >= least) return Number(value)
  throw badVariable(name, value, `a whole number from ${least} to 999999`)
}

function parseLogLevel(value: string): Environment['logLevel'] {
  const level = logLevels.find((level) => level === value.toLowerCase())
  if (!level) throw badVariable('COLONY_LOG_LEVEL', value, `one of ${logLevels.join(', ')}`)
  return level
}

function parseAddress(value: string): string {
  if (!isIPv4(value)) throw badVariable('COLONY_LISTEN', value, 'an IPv4 address of this machine')
  return value
}

function badVariable(name: string, value: string, wanted: string): ColonyError {
  return new ColonyError('invalid_config', `${name} cannot be ${JSON.stringify(value)}.`, {
    hint: `Set it to ${wanted}, or unset it.`,
  })
}
