import type { AgentUpdate } from '../../contracts/agent-daemon/index.ts'
import type { Machine } from '../../contracts/machine/index.ts'
import type { Colony } from '../colonies/index.ts'
import type { StateDb } from '../state/index.ts'
import { closeRequest, openRequest } from './inbox.ts'
import { conversation, conversationOf } from './record.ts'
import { noteTurnEnd, type TurnCheckpointPorts } from './turn-checkpoints.ts'

export type UpdatePorts = TurnCheckpointPorts & { db: StateDb; machine: Pick<Machine, 'setup'> }

/** Stores what the agent daemon reports together with its number, so none is missed or doubled. */
export function saveAgentUpdate(
  update: AgentUpdate,
  colony: Colony | undefined,
  ports: UpdatePorts,
) {
  const { db, machine } = ports
  const advance = () => db.remember('agentSequence', update.sequence)
  if (
    update.type === 'agent' &&
    update.agent.state !== 'working' &&
    colony &&
    conversationOf(colony).agent.state === 'working'
  ) {
    void machine.setup.mendDependencies(colony.id)
  }
  if (update.type === 'request_closed') closeRequest(db, update.requestId, advance)
  else if (!colony) db.commit(null, advance)
  else if (update.type === 'agent') conversation.update(colony, { agent: update.agent }, advance)
  else if (update.type === 'turn_ended') noteTurnEnd(colony, update, advance, ports)
  else if (update.type === 'entry') {
    db.commitSoon({ type: 'transcript_grew', colonyId: colony.id, entry: update.entry }, advance)
  } else openRequest(db, { ...update.request, colony: colony.record.name }, advance)
}
