import { closeSync, constants, lstatSync, openSync, rmSync } from 'node:fs'
import { createServer, type Socket } from 'node:net'
import { join } from 'node:path'
import type { Colony as ColonyView } from '#proto'
import { serveTools, toolSocketName } from '../../../shared/mcp/index.ts'
import type { Colonies, Colony, Context } from '../../colonies/index.ts'
import type { Conflicts } from '../../work/index.ts'
import { toolsOf } from './tools.ts'

const maxConnections = 16

/** Keeps a socket open for each colony that has a sandbox, from its agent's first turn on. */
export function serveAgentTools(
  colonies: Colonies,
  conflicts: Conflicts,
  { store, log }: Context,
): void {
  const closers = new Map<string, () => void>()
  const follow = ({ id, name, agent, ip }: ColonyView) => {
    const colony = agent.state !== 'none' && ip !== null ? colonies.byName(name) : undefined
    try {
      if (colony && closers.has(id) && hasSocket(colony)) return
      closers.get(id)?.()
      closers.delete(id)
      if (colony) closers.set(id, openSocket(colony, colonies, conflicts))
    } catch (error) {
      log.warn({ err: error, colony: name }, 'its agent gets no tools')
    }
  }

  colonies.list().forEach(follow)
  let seen = store.lastSequence
  store.onEvent(() => {
    const events = store.eventsAfter(seen, store.lastSequence - seen) ?? []
    seen = store.lastSequence
    for (const event of events) if (event.type === 'colony_changed') follow(event.colony)
  })
}

/** The agent can write this folder, so the socket may be gone. */
function hasSocket({ dirs }: Colony): boolean {
  return lstatSync(join(dirs.agent, toolSocketName), { throwIfNoEntry: false })?.isSocket() ?? false
}

/** Gives the way to close it. */
function openSocket(colony: Colony, colonies: Colonies, conflicts: Conflicts): () => void {
  const warn = (error: unknown) =>
    colony.context.log.warn({ err: error, colony: colony.record.name }, "its agent's tools failed")
  const connections = new Set<Socket>()
  const serve = async (socket: Socket) => {
    connections.add(socket.on('error', () => socket.destroy()))
    try {
      await serveTools(toolsOf(colony, colonies, conflicts), socket, socket)
    } finally {
      connections.delete(socket.destroy())
    }
  }
  const server = createServer((socket) => void serve(socket).catch(warn)).on('error', warn)
  server.maxConnections = maxConnections

  rmSync(join(colony.dirs.agent, toolSocketName), { recursive: true, force: true })
  // A socket's path ends at 107 bytes. Closing unlinks that path, so the folder stays open till then.
  const folder = openSync(colony.dirs.agent, constants.O_DIRECTORY)
  server.listen(`/proc/self/fd/${folder}/${toolSocketName}`)
  return () => {
    server.close(() => closeSync(folder))
    for (const socket of connections) socket.destroy()
  }
}
