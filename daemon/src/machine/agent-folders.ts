import { closeSync, constants, lstatSync, openSync, rmSync } from 'node:fs'
import { createServer, type Socket } from 'node:net'
import { join } from 'node:path'
import type { Logger } from 'pino'
import type { AgentFolders } from '../contracts/machine/index.ts'
import { copyConversations } from '../shared/agents/index.ts'
import { toolSocketName } from '../shared/mcp/index.ts'
import type { Environment } from '../shared/system/index.ts'
import { colonyDirs } from './mounts/index.ts'

interface AgentFolderPorts {
  environment: Environment
  log: Logger
}

const maxConnections = 16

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
        closers.set(id, openSocket(locate(id), serve, warn))
      }),
    stopTools: (colonyId) => Promise.try(stop, colonyId),
  }
}

/** The agent can write this folder, so the socket may be gone. */
function hasSocket(dir: string): boolean {
  return lstatSync(join(dir, toolSocketName), { throwIfNoEntry: false })?.isSocket() ?? false
}

/** Gives the way to close it. */
function openSocket(
  dir: string,
  serve: (connection: Socket) => Promise<void>,
  warn: (error: unknown) => void,
): () => void {
  const connections = new Set<Socket>()
  const server = createServer((socket) => {
    connections.add(socket.on('error', () => socket.destroy()))
    void serve(socket)
      .catch(warn)
      .finally(() => connections.delete(socket.destroy()))
  }).on('error', warn)
  server.maxConnections = maxConnections
  rmSync(join(dir, toolSocketName), { recursive: true, force: true })
  // A socket's path ends at 107 bytes. Closing unlinks that path, so the folder stays open till then.
  const folder = openSync(dir, constants.O_DIRECTORY)
  server.listen(`/proc/self/fd/${folder}/${toolSocketName}`)
  return () => {
    server.close(() => closeSync(folder))
    for (const socket of connections) socket.destroy()
  }
}
