import type { Machine } from '../../contracts/machine/index.ts'
import { servicesOf, targetOf, type Colony } from '../colonies/index.ts'
import type { PreviewPorts } from '../previews/index.ts'
import { conversationOf } from './record.ts'
import { briefingOf } from './rules/briefing.ts'

/** What a colony's part in a brood means for its agent. */
export interface Role {
  model: string | undefined
  instructions: string
}

export interface InstructionPorts {
  machine: Pick<Machine, 'sandboxes'>
  addresses: PreviewPorts
  roleOf(colony: Colony): Role | undefined
}

/** Where the agent is, and then what colony.toml tells it. */
export async function instructionsOf(colony: Colony, ports: InstructionPorts): Promise<string> {
  const { name, config } = colony.record
  const briefing = briefingOf({
    name,
    services: servicesOf(colony.record, ports.addresses),
    databaseVariables: await ports.machine.sandboxes.databaseVariables(colony.spec),
    target: targetOf(colony.record),
    allowAll: conversationOf(colony).allowAll,
    config,
  })
  return [briefing, ports.roleOf(colony)?.instructions, config.agent.instructions]
    .filter(Boolean)
    .join('\n\n')
}
