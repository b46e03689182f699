import { lstatSync } from 'node:fs'
import { join } from 'node:path'
import type { Logger } from 'pino'
import type { AgentFolders } from '../contracts/machine/index.ts'
import { copyConversations } from '../shared/agents/index.ts'
import { toolSocketName } from '../shared/mcp/index.ts'
import { serveSocket, type Environment } from '../shared/system/index.ts'
import { colonyDirs } from './mounts/index.ts'

interface AgentFolderPorts {
  environment: Environment
  log: Logger
}

export function agentFoldersOf({ environment, log }: AgentFolderPorts): AgentFolders {
  const locate = (colonyId: string) => colonyDirs(environment, colonyId).agent
  const closers = new Map<string, () => void>()
  const stop = (colonyId: string) => {
    closers.get(colonyId)?.()
    closers.delete(colonyId)
  }
  return {
    locate,
    copyConversations: (agent, parentId, childId) =>
      copyConversations(agent, { from: locate(parentId), to: locate(childId) }, environment),
    serveTools: (id, serve) =>
      Promise.try(() => {
        if (closers.has(id) && hasSocket(locate(id))) return
        stop(id)
        const warn = (err: unknown) => log.warn({ err, id }, "its agent's tools failed")
        closers.set(id, serveSocket(locate(id), toolSocketName, serve, warn))
      }),
    stopTools: (colonyId) => Promise.try(stop, colonyId),
  }
}

/** The agent can write this folder, so the socket may be gone. */
function hasSocket(dir: string): boolean {
  return lstatSync(join(dir, toolSocketName), { throwIfNoEntry: false })?.isSocket() ?? false
}
