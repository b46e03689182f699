import { userInfo } from 'node:os'
import type { TerminalStart } from '#proto'
import type { AttachedTerminal, Command, KeeperClient } from '../../contracts/keeper/index.ts'
import type { ColonySpec, Machine, Sandboxes } from '../../contracts/machine/index.ts'
import type { Colony } from './colony.ts'
import { requireSandbox } from './commands.ts'

export interface TerminalPorts {
  keeper: Pick<KeeperClient, 'attachTerminal'>
  machine: Pick<Machine, 'sandboxes'>
}

/** What the keeper's emulator understands, whichever terminals come to look at it. */
const terminalVariables = { TERM: 'xterm-256color', COLORTERM: 'truecolor' }

export async function attachTerminal(
  colony: Colony,
  start: TerminalStart,
  signal: AbortSignal,
  { keeper, machine }: TerminalPorts,
): Promise<AttachedTerminal> {
  requireSandbox(colony)
  const command = await commandOf(colony.spec, start.command, machine.sandboxes)
  const mustBeNew = start.new === true || start.command !== undefined
  return keeper.attachTerminal(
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

async function commandOf(
  colony: ColonySpec,
  argv: string[] | undefined,
  sandboxes: Sandboxes,
): Promise<Command> {
  const { config, origin } = colony
  if (!argv && config.terminal.command)
    return sandboxes.shellCommand(colony, config.terminal.command)
  const env = await sandboxes.variablesOf(colony)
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
