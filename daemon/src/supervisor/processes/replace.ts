// Each replacement closes the gate of the process's client, so no spawn or prompt slips in between
// the look at what runs and the end of the process. Such a call goes to the new process instead.
import type { AgentClient, AgentLink } from '../../contracts/agent-daemon/index.ts'
import type { KeeperClient, SandboxInfo } from '../../contracts/keeper/index.ts'
import { firstRelease } from '../../contracts/versions/index.ts'
import type { Processes } from './processes.ts'

const stopGraceMs = 10_000

export interface ReplacePorts {
  processes: Processes
  /** The clients that the rest of the supervisor uses. Their calls wait during a replacement. */
  keeper: Pick<KeeperClient, 'gate' | 'cutOffCalls'>
  agents: Pick<AgentLink, 'gate' | 'onChange'>
}

/** Replaces the keeper unless it holds sandboxes, and gives those. */
export function replaceIdleKeeper({ processes, keeper }: ReplacePorts): Promise<SandboxInfo[]> {
  return keeper.gate.whileClosed(() =>
    processes.keeper.managed.allowToEnd(async (end) => {
      const sandboxes = await processes.direct.keeper.call('list', {})
      if (sandboxes.length === 0) await end()
      return sandboxes
    }),
  )
}

/**
 * The colonies' processes get SIGTERM and time to save their data. The supervisor sees what it
 * sees when a keeper dies, so it starts those colonies again, and takes no exit for a failure.
 */
export function replaceKeeper({ processes, keeper }: ReplacePorts): Promise<void> {
  const direct = processes.direct.keeper
  const endSandboxes = async (signal: AbortSignal) => {
    const sandboxes = await direct.call('list', {}, signal)
    await Promise.allSettled(
      sandboxes.map(({ id }) => direct.call('destroy', { id, graceMs: stopGraceMs }, signal)),
    )
  }
  return keeper.gate.whileClosed(() =>
    processes.keeper.managed.allowToEnd(async (end) => {
      keeper.cutOffCalls()
      // Whatever a keeper fails to end goes with it.
      await endSandboxes(AbortSignal.timeout(2 * stopGraceMs)).catch(() => undefined)
      await end()
    }),
  )
}

/** Replaces the agent daemon unless a turn is running or queued, and says whether it did. */
export function replaceIdleAgentDaemon({ processes, agents }: ReplacePorts): Promise<boolean> {
  return agents.gate.whileClosed(() =>
    processes.agentDaemon.managed.allowToEnd(async (end) => {
      const isIdle = await stopIfIdle(processes.direct.agentDaemon)
      if (isIdle) await end()
      return isIdle
    }),
  )
}

/** Cuts off the running turns. The new daemon starts after `meanwhile`, with the queued prompts. */
export function restartAgentDaemon(
  { processes, agents }: ReplacePorts,
  meanwhile: () => Promise<void>,
): Promise<void> {
  return agents.gate.whileClosed(() =>
    processes.agentDaemon.managed.allowToEnd((end) => end().then(meanwhile)),
  )
}

/**
 * A daemon of the first version can only be asked what runs. An hld client that names a colony by
 * its folder cannot start a turn after that, because the lookup goes through the closed gate.
 */
async function stopIfIdle(daemon: AgentClient): Promise<boolean> {
  const { contract } = await daemon.release()
  if (contract > firstRelease.contract) return (await daemon.call('stopIfIdle', {})).isStopping
  const { sessions } = await daemon.call('listSessions', {})
  return sessions.every((session) => session.end_time !== undefined)
}
