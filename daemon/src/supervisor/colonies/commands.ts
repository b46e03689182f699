import { ColonyError, type Output } from '#proto'
import {
  runToEnd,
  type AttachedProcess,
  type Command,
  type ProcessHost,
  type RunOptions,
} from '../../contracts/keeper/index.ts'
import type { Machine } from '../../contracts/machine/index.ts'
import type { Colony } from './colony.ts'

export interface CommandPorts {
  keeper: ProcessHost
  machine: Pick<Machine, 'sandboxes'>
}

export async function spawnInside(
  colony: Colony,
  argv: string[],
  ports: CommandPorts,
): Promise<AttachedProcess> {
  return ports.keeper.spawn(colony.id, await plainCommand(colony, argv, ports))
}

export async function runInside(
  colony: Colony,
  argv: string[],
  ports: CommandPorts,
  options?: RunOptions,
): Promise<Output<'exec'>> {
  return runToEnd(ports.keeper, colony.id, await plainCommand(colony, argv, ports), options)
}

/** A failed colony keeps its sandbox, so that one can look into the failure. */
export function requireSandbox(colony: Colony): void {
  const { name, ip, state } = colony.record
  if (ip === null) {
    const isComing = state === 'spawning' || state === 'provisioning'
    throw new ColonyError('wrong_state', `${name} is ${state}, so nothing can run in it.`, {
      hint: isComing ? `Wait for it: colony wait ${name}` : `Start it: colony start ${name}`,
    })
  }
}

async function plainCommand(
  colony: Colony,
  argv: string[],
  { machine }: CommandPorts,
): Promise<Command> {
  requireSandbox(colony)
  return {
    argv,
    cwd: colony.record.origin.checkout,
    env: await machine.sandboxes.variablesOf(colony.spec),
  }
}
