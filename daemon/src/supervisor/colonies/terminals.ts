import { userInfo } from 'node:os'
import type { TerminalStart } from '#proto'
import type { AttachedTerminal, Command } from '../../contracts/keeper/index.ts'
import type { Colony } from './colony.ts'
import { requireSandbox, shellCommand, variablesOf } from './commands.ts'

/** What the keeper's emulator understands, whichever terminals come to look at it. */
const terminalVariables = { TERM: 'xterm-256color', COLORTERM: 'truecolor' }

export function attachTerminal(
  colony: Colony,
  start: TerminalStart,
  signal: AbortSignal,
): AttachedTerminal {
  requireSandbox(colony)
  const command = commandOf(colony, start.command)
  const mustBeNew = start.new === true || start.command !== undefined
  return colony.context.keeper.attachTerminal(
    {
      id: colony.id,
      name: start.terminal ?? (mustBeNew ? undefined : 'main'),
      mustBeNew,
      resume: start.resume,
      size: start.size,
      command: { ...command, env: { ...command.env, ...terminalVariables } },
    },
    signal,
  )
}

function commandOf(colony: Colony, argv: string[] | undefined): Command {
  const { config, origin } = colony.record
  if (!argv && config.terminal.command) return shellCommand(colony, config.terminal.command)
  const env = variablesOf(colony)
  return { argv: argv ?? [env.SHELL || loginShell()], cwd: origin.checkout, env }
}

function loginShell(): string {
  try {
    return userInfo().shell || '/bin/sh'
  } catch {
    // A uid with no entry in the user database.
    return '/bin/sh'
  }
}
