import { join, relative } from 'node:path'
import type { Logger } from 'pino'
import { ColonyError } from '#proto'
import type { TurnResult } from '../contracts/agent-daemon/index.ts'
import type { Environment } from '../shared/system/index.ts'
import type { Approvals } from './approvals.ts'
import { remainingUsd } from './budget.ts'
import { provideColonyServer } from './colony-server.ts'
import type { Launch, TurnPorts } from './driver.ts'
import { requireAgent } from './drivers.ts'
import type { Journal } from './journal.ts'
import type { OpenAgent, OpenAgents } from './open-agents.ts'
import { resumptionOf, spentWithin, withCutOffPrompts, withRecap } from './rules/resumption.ts'
import type { Session } from './schema.ts'

const interruptGraceMs = 5000

export interface Services {
  journal: Journal
  approvals: Approvals
  agents: OpenAgents
  environment: Environment
  log: Logger
}

export function cutOff(cause: string): TurnResult {
  return { outcome: 'cut_off', error: `The turn was cut off: ${cause}. A new prompt continues it.` }
}

/** Runs a session's agent in its colony. Never rejects: every failure is a result. */
export async function runTurn(
  session: Session,
  interrupted: AbortSignal,
  services: Services,
): Promise<TurnResult> {
  const { journal, agents, environment, log } = services
  const { id, colonyId, query: prompt } = session
  let agent: OpenAgent | undefined
  let killTimer: NodeJS.Timeout | undefined
  const kill = () => agent?.process?.fail(new Error('The agent ignored the interrupt.'))
  const killSoon = () => (killTimer = setInterval(kill, interruptGraceMs))
  interrupted.addEventListener('abort', killSoon)

  try {
    journal.write(() => {
      journal.changeSession(id, { status: 'starting', isHeldBack: undefined })
      journal.addEntry(id, { type: 'prompt', text: prompt })
    })
    const { driver, program } = requireAgent(session.agent, environment)
    const { resume, turn } = prepareTurn(session, journal)
    agent = await agents.take(colonyId, driver, describeLaunch(session, resume, program, services))
    const ports = portsOf(id, agent, interrupted, services)
    const result = await agent.conversation.runTurn(turn, ports)
    if (result.outcome === 'failed' && !interrupted.aborted) await agents.close(colonyId)
    else agents.rest(colonyId)
    return result
  } catch (cause) {
    log.warn({ err: cause, colonyId, sessionId: id }, 'turn failed')
    await agents.close(colonyId)
    const { code, message, hint } = ColonyError.from(cause)
    if (agent?.process && code === 'unavailable') return cutOff('the keeper stopped')
    const nextStep = code === 'internal' ? null : hint
    return { outcome: 'failed', error: [message, nextStep].filter(Boolean).join(' ') }
  } finally {
    interrupted.removeEventListener('abort', killSoon)
    clearInterval(killTimer)
  }
}

function prepareTurn(session: Session, journal: Journal) {
  const { records } = journal
  const earlier = records.lineage(session).slice(0, -1)
  const { resume, recap } = resumptionOf(earlier, records.sessionsOf(session.colonyId))
  if (recap.length > 0) journal.write(() => journal.changeSession(session.id, { isRecapped: true }))
  const events = recap.flatMap(({ id }) => records.entriesOf(id)).map(({ event }) => event)
  const spentUsd = resume ? spentWithin(earlier) : 0
  const prompt =
    recap.length > 0 ? withRecap(session.query, events) : withCutOffPrompts(session.query, earlier)
  return { resume, turn: { prompt, spentUsd } }
}

function describeLaunch(
  session: Session,
  resume: Launch['resume'],
  program: string,
  { journal, environment }: Services,
): Launch {
  const colony = journal.records.colony(session.colonyId)
  const { appendSystemPrompt, customInstructions } = session.options
  const instructions = [colony.instructions, appendSystemPrompt, customInstructions].filter(Boolean)
  return {
    program,
    cwd: join(colony.cwd, relative(colony.workspace, session.workingDir)),
    env: colony.env,
    daemonVariables: environment.variables,
    resume,
    instructions: instructions.join('\n\n') || null,
    mcpServers: { ...session.options.mcpServers, ...provideColonyServer(colony) },
    options: {
      ...session.options,
      model: session.options.model ?? colony.model ?? undefined,
      budgetUsd: remainingUsd(colony, journal.records),
    },
  }
}

function portsOf(
  sessionId: string,
  agent: OpenAgent,
  interrupted: AbortSignal,
  { journal, approvals }: Services,
): TurnPorts {
  const change = (changes: Partial<Session>) =>
    journal.write(() => journal.changeSession(sessionId, changes))
  return {
    interrupted,
    started(agentSessionId, modelId) {
      agent.agentSessionId = agentSessionId
      const { status } = journal.records.session(sessionId)
      change({
        agentSessionId,
        modelId: modelId ?? undefined,
        status: status === 'starting' ? 'running' : status,
      })
    },
    emit: (event) => journal.addEntrySoon(sessionId, event),
    authorize: (call, withdrawn) => approvals.authorize(sessionId, call, withdrawn),
    ask: (call, questions, withdrawn) => approvals.ask(sessionId, { call, questions }, withdrawn),
    used: (usage) => journal.emit('used', change({ usage })),
  }
}
