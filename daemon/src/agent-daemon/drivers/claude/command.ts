import type { Command } from '../../../contracts/keeper/index.ts'
import { claudeConfigMount, claudeLoginMount } from '../../../shared/agents/index.ts'
import type { Variables } from '../../../shared/system/index.ts'
import type { Launch } from '../../driver.ts'
import { withheldTools } from './tools.ts'

const providerVariable =
  /^(ANTHROPIC_|CLAUDE_|DISABLE_|MCP_|BASH_(DEFAULT|MAX)_|MAX_(THINKING|MCP_OUTPUT)_|API_TIMEOUT_MS$)/
const clouds = {
  CLAUDE_CODE_USE_BEDROCK: /^AWS_/,
  CLAUDE_CODE_USE_VERTEX: /^(GOOGLE_|VERTEX_|CLOUD_ML_)/,
}

/** What Claude Code sets for its children. The daemon has these when Claude Code started it. */
const sessionMarkers = [
  /^CLAUDECODE$/,
  /^CLAUDE_(PID|EFFORT|ENV_FILE|PROJECT_DIR|TMPDIR|PLUGIN_|AGENT_SDK_|SESSION_|BG_|JOB_)/,
  /^CLAUDE_CODE_(ENTRYPOINT|EXECPATH|SSE_PORT|TMPDIR|CHILD_|SESSION_|MESSAGING_|REMOTE)/,
  /^CLAUDE_.*_FILE_DESCRIPTOR$/,
]

export function commandFor(launch: Launch): Command {
  const { program, cwd, resume, instructions, mcpServers, options } = launch
  const flag = (name: string, value?: string | number) =>
    value === undefined ? [] : [`--${name}=${value}`]
  const argv = [
    [program, '--print', '--verbose', '--include-partial-messages'],
    flag('input-format', 'stream-json'),
    flag('output-format', 'stream-json'),
    flag('permission-prompt-tool', 'stdio'),
    flag('permission-mode', 'default'),
    // The agent can edit the repository's settings, and the hooks in them would run unasked.
    flag('setting-sources', 'user'),
    // Which also leaves out the repository's CLAUDE.md, unless its folder is added by name.
    ...[cwd, ...(options.additionalDirectories ?? [])].map((dir) => flag('add-dir', dir)),
    flag('disallowed-tools', [...withheldTools, ...(options.disallowedTools ?? [])].join(',')),
    flag('model', options.model),
    flag('max-turns', options.maxTurns),
    flag('max-budget-usd', options.budgetUsd),
    flag('system-prompt', options.systemPrompt),
    flag('append-system-prompt', instructions ?? undefined),
    flag('mcp-config', JSON.stringify({ mcpServers })),
    flag('resume', resume?.agentSessionId),
    flag('resume-session-at', resume?.at),
    resume && (options.fork || resume.at) ? ['--fork-session'] : [],
  ]
  return { argv: argv.flat(), cwd, env: variablesOf(launch) }
}

function variablesOf({ env, daemonVariables }: Launch): Variables {
  const wanted = Object.entries(clouds)
    .filter(([name]) => daemonVariables[name])
    .map(([, pattern]) => pattern)
    .concat(providerVariable)
  const provided = Object.entries(daemonVariables).filter(([name]) =>
    wanted.some((pattern) => pattern.test(name)),
  )
  const inherited = [...Object.entries(env), ...provided].filter(
    ([name]) => !sessionMarkers.some((pattern) => pattern.test(name)),
  )
  return {
    ...Object.fromEntries(inherited),
    CLAUDE_CONFIG_DIR: claudeConfigMount,
    CLAUDE_SECURESTORAGE_CONFIG_DIR: claudeLoginMount,
    CLAUDE_CODE_ADDITIONAL_DIRECTORIES_CLAUDE_MD: '1',
    // The process ends soon after its turn, so work left in the background would be lost.
    CLAUDE_CODE_DISABLE_BACKGROUND_TASKS: '1',
    DISABLE_AUTOUPDATER: '1',
  }
}
