import type { Colony as ColonyView } from '#proto'
import type { Machine } from '../../../contracts/machine/index.ts'
import { serveTools } from '../../../shared/mcp/index.ts'
import type { Colonies } from '../../colonies/index.ts'
import { toolsOf, type ToolPorts } from './tools.ts'

export type ToolServingPorts = ToolPorts & {
  colonies: Pick<Colonies, 'list' | 'byName'>
  machine: Pick<Machine, 'agents'>
}

/**
 * Serves the `colony` MCP server to each colony that has a sandbox, from its agent's first turn on.
 * The socket that a call arrives on decides its colony.
 */
export function serveAgentTools(ports: ToolServingPorts): void {
  const { colonies, db, machine, log } = ports
  const follow = ({ id, name, agent, ip }: ColonyView) => {
    const colony = agent.state !== 'none' && ip !== null ? colonies.byName(name) : undefined
    const changed = colony
      ? machine.agents.serveTools(id, (connection) =>
          serveTools(toolsOf(colony, ports), connection, connection),
        )
      : machine.agents.stopTools(id)
    changed.catch((err: unknown) => log.warn({ err, colony: name }, 'its agent gets no tools'))
  }
  colonies.list().forEach(follow)
  db.follow((event) => {
    if (event.type === 'colony_changed') follow(event.colony)
  })
}
