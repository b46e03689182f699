import type { AgentColony } from '../contracts/agent-daemon/index.ts'
import { agentStateMount } from '../shared/agents/index.ts'
import { installBridge } from '../shared/mcp/index.ts'
import { method } from '../shared/rpc/index.ts'
import type { Launch } from './driver.ts'
import { OneColony } from './hld/params.ts'
import type { Journal } from './journal.ts'

/** The colony's own MCP server, ready to be started inside. */
export function provideColonyServer({
  hasToolSocket,
  stateDir,
}: AgentColony): Launch['mcpServers'] {
  return hasToolSocket
    ? { colony: installBridge({ onHost: stateDir, inside: agentStateMount }) }
    : {}
}

/** What that server asks of the agent daemon. */
export function colonyServerMethods(journal: Journal) {
  return {
    getLastEntry: method(OneColony, ({ colony_id }) => ({
      // As a write, which first stores the entries that wait. The tool call that asks may be one.
      id: journal.write(() => journal.records.lastEntryId(colony_id)),
    })),
  }
}
