import { randomUUID } from 'node:crypto'
import { join } from 'node:path'
import { z } from 'zod'
import { ColonyError } from '#proto'
import { agentStateMount, opencode, opencodePort } from '../../../shared/agents/index.ts'
import type { Launch } from '../../driver.ts'
import { instructionsOf } from './command.ts'
import type { Profile } from './profile.ts'
import type { Call } from './tools.ts'

const instructionsFile = join(agentStateMount, 'opencode-instructions.md')

/** The last rule that matches wins. A key that the user has too would keep its earlier place. */
const permission = {
  '**': 'ask',
  // The tool itself asks next, with the path.
  external_directory: 'allow',
  // Over ACP nobody gets these questions, nor the requests of a subagent, and the turn would hang.
  question: 'deny',
  task: 'deny',
  plan_enter: 'deny',
  plan_exit: 'deny',
}

const kinds: Record<string, Call['kind']> = {
  websearch: 'fetch',
  todowrite: 'think',
  skill: 'think',
}

export const opencodeProfile: Profile = {
  ...opencode,
  takesInstructions: true,
  startupFiles: /\/(\.opencode\/|opencode\.jsonc?$)/,
  asksEarly: true,
  countsLastCall: true,
  start: (launch) => ({
    args: ['acp', '--hostname=127.0.0.1', `--port=${opencodePort}`],
    files: { [instructionsFile]: instructionsOf(launch) },
    env: {
      OPENCODE_CONFIG_CONTENT: JSON.stringify(configFor(launch)),
      // The repository's settings could switch asking off. Its plugins are loaded all the same.
      OPENCODE_DISABLE_PROJECT_CONFIG: '1',
      OPENCODE_DISABLE_AUTOUPDATE: '1',
      // Its server takes answers to requests, from anything in the colony.
      OPENCODE_SERVER_PASSWORD: randomUUID(),
    },
  }),
  completeCall: (call) => ({ ...call, kind: kinds[call.name] ?? call.kind }),
}

const Section = z.looseObject({})
const Config = z.looseObject({
  instructions: z.array(z.string()).default([]),
  experimental: Section.optional(),
  agent: z.looseObject({ build: Section.optional() }).optional(),
})

function configFor({ cwd, daemonVariables }: Launch): object {
  const own = parseConfig(daemonVariables.OPENCODE_CONFIG_CONTENT || '{}')
  return {
    ...own,
    // An agent's rules come after the general ones.
    default_agent: 'build',
    agent: { ...own.agent, build: { ...own.agent?.build, permission } },
    // Without the repository's settings it would not read AGENTS.md either.
    instructions: [...own.instructions, join(cwd, 'AGENTS.md'), instructionsFile],
    experimental: { ...own.experimental, continue_loop_on_deny: true },
    snapshot: false,
  }
}

function parseConfig(text: string) {
  try {
    return Config.parse(JSON.parse(text))
  } catch (cause) {
    throw new ColonyError(
      'invalid_config',
      'OPENCODE_CONFIG_CONTENT is not a config in plain JSON.',
      {
        cause,
        hint: 'Mend or unset it, then run: colony down && colony up',
      },
    )
  }
}
