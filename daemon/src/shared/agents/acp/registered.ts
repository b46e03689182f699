import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import toml from '@iarna/toml'
import { z } from 'zod'
import { ColonyError } from '#proto'
import { isWithin, layoutOf, type Environment } from '../../system/index.ts'
import type { KnownAgent } from '../installation.ts'
import { acpInstallation } from './installation.ts'

const listOf = (item: z.ZodString) => z.array(item, 'must be a list').default([])
const text = z.string('must be text')
const path = text.regex(/^~?\/./, 'must start with / or ~/')

const Registration = z.strictObject({
  title: text.min(1, 'must not be empty').optional(),
  command: text.regex(
    /^(~?\/.+|[^\s/]+)$/,
    "must be a program's name or full path, with its arguments in args",
  ),
  args: listOf(text),
  variables: listOf(text.regex(/^\w+\*?$/, "must be a variable's name, or the start of one and *")),
  model_urls: z
    .array(
      z.url({ protocol: /^https?$/, error: 'must be a URL, such as https://api.example.com' }),
      'must be a list',
    )
    .default([]),
  abilities: z
    .array(z.enum(['fork', 'cost'], 'must be fork or cost'), 'must be a list')
    .default([]),
  state: listOf(path),
  settings: listOf(path),
  login: listOf(path),
})

/** One for each `agents/NAME.toml` in the home. Nothing is cached, so a change needs no restart. */
export function registeredNames({ home }: Environment): string[] {
  const { agentsDir } = layoutOf(home)
  const files = existsSync(agentsDir) ? readdirSync(agentsDir) : []
  return files.flatMap((file) => /^([^.].*)\.toml$/.exec(file)?.[1] ?? [])
}

export function readRegistered(name: string, environment: Environment): KnownAgent {
  const file = join(layoutOf(environment.home).agentsDir, `${name}.toml`)
  if (!/^[a-z][a-z\d-]*$/.test(name)) {
    throw refusal(file, "an agent's name has only lower-case letters, digits and hyphens")
  }
  const {
    title = name,
    command,
    args,
    variables,
    abilities,
    model_urls: urls,
    ...paths
  } = parse(file)
  const expand = (path: string) => resolve(path.replace(/^~/, () => environment.userHome))
  const places = {
    state: paths.state.map(expand),
    settings: paths.settings.map(expand),
    login: paths.login.map(expand),
  }

  const { userHome, home } = environment
  const tooWide = places.state.find(
    (dir) => isWithin(userHome, dir) || isWithin(home, dir) || isWithin(dir, home),
  )
  if (tooWide)
    throw refusal(file, `state must name the agent's own folders, and ${tooWide} is not one`)
  const stray = [...places.settings, ...places.login].find(
    (path) => !places.state.some((dir) => isWithin(path, dir)),
  )
  if (stray) throw refusal(file, `${stray} lies in none of the folders that state names`)

  const installation = acpInstallation({
    name,
    title,
    program: command.includes('/') ? expand(command) : command,
    programVariable: `COLONY_AGENT_${name.toUpperCase().replaceAll('-', '_')}`,
    installHint: `Install ${command} or mend the command in ${file}`,
    loginHint: `Log in on the host and restart the colony. Check variables and login in ${file}.`,
    abilities: {
      questions: false,
      denialReasons: false,
      fork: abilities.includes('fork'),
      cost: abilities.includes('cost'),
    },
    modelUrls: () => urls,
    places: () => places,
    takesVariable: (variable) => variables.some((pattern) => isNamedBy(pattern, variable)),
  })
  return { ...installation, kind: 'registered', args }
}

const isNamedBy = (pattern: string, variable: string) =>
  pattern.endsWith('*') ? variable.startsWith(pattern.slice(0, -1)) : variable === pattern

function parse(file: string): z.infer<typeof Registration> {
  let values: object
  try {
    values = toml.parse(readFileSync(file, 'utf8').replace(/^\uFEFF/, ''))
  } catch (error) {
    throw refusal(file, ColonyError.from(error).message.replace(/, pos \d+[^]*/, ''))
  }
  const { data, error } = Registration.safeParse(values)
  if (data) return data
  const problems = error.issues.map((issue) => {
    if (issue.code === 'unrecognized_keys') return `${issue.keys.join(', ')} is not a setting`
    const key = String(issue.path[0])
    if (!(key in values)) return `${key} is missing`
    return `${issue.path.length > 1 ? 'each of ' : ''}${key} ${issue.message}`
  })
  throw refusal(file, [...new Set(problems)].join('; '))
}

function refusal(file: string, problem: string): ColonyError {
  return new ColonyError('invalid_config', `${file}: ${problem}.`, {
    hint: `Mend that file. Its settings are: ${Object.keys(Registration.shape).join(', ')}`,
  })
}
