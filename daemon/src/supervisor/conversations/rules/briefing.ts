import type { Service } from '#proto'
import type { Config } from '../../../shared/config/index.ts'

/** Only what stays the same between turns: another briefing restarts the agent's process. */
export interface Surroundings {
  name: string
  services: Pick<Service, 'name' | 'command' | 'port' | 'url'>[]
  /** Their names alone, since their values hold a password. */
  databaseVariables: string[]
  target: string | null
  allowAll: boolean
  config: Pick<Config, 'database' | 'network' | 'permissions'>
}

/** What an agent is told of where it is. */
export function briefingOf(surroundings: Surroundings): string {
  const { name, target } = surroundings
  return [
    `You are in the colony "${name}": your own copy of the repository, with its own processes and network. Other agents may be working in other colonies.`,
    describeServices(surroundings),
    describeDatabase(surroundings),
    describeNetwork(surroundings),
    describeRules(surroundings),
    `The user reviews your changes and merges them${target ? ` into ${target}` : ''} with \`colony merge\`, committed or not. You need not commit, push or merge.`,
    'The `colony` MCP server reads logs, restarts a service, lists previews, shows which colonies change the same files, searches past transcripts, and saves and recalls project notes. Recall the notes before a large task.',
  ]
    .filter(Boolean)
    .join('\n\n')
}

function describeServices({ services }: Surroundings): string {
  const lines = services.map(({ name, command, port, url }) => {
    const place = port === null ? 'no port' : `localhost:${port}, preview ${url ?? 'none'}`
    return `- ${name} (${command === null ? 'Colony does not start it' : `\`${command}\``}): ${place}`
  })
  const heading = services.some(({ command }) => command !== null)
    ? 'Colony already runs the services, so do not start them yourself:'
    : 'Colony runs no services here. A server that you start gets a preview.'
  return [heading, ...lines].join('\n')
}

function describeDatabase({ config: { database }, databaseVariables }: Surroundings): string {
  if (!database) return ''
  return `This colony has its own ${database.type} database, ready to use. See ${databaseVariables.map((name) => `$${name}`).join(', ')}.`
}

function describeNetwork({ config: { network } }: Surroundings): string {
  const hostPorts =
    network.hostPorts.length > 0
      ? `, except that these ports lead to the user's machine: ${network.hostPorts.join(', ')}`
      : ''
  const outside =
    network.allow === null
      ? 'The internet is reachable.'
      : `Outside hosts are blocked, apart from ${[...network.allow, "your model's API"].join(' and ')}.`
  return `localhost is this colony${hostPorts}. ${outside}`
}

function describeRules({ allowAll, config: { permissions } }: Surroundings): string {
  const rules = permissions.map(
    ({ action, tool, pattern }) =>
      `- ${allowAll && action === 'ask' ? 'allow' : action} ${tool} ${JSON.stringify(pattern)}`,
  )
  const byDefault = allowAll
    ? 'Every tool is allowed without asking.'
    : 'Reads and edits in the workspace are allowed. Shell commands and the rest wait for approval.'
  if (rules.length === 0) return byDefault
  return [`${byDefault} These rules come first, and the last match wins:`, ...rules].join('\n')
}
