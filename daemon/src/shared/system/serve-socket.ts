import { closeSync, constants, openSync, rmSync } from 'node:fs'
import { createServer, type Socket } from 'node:net'
import { join } from 'node:path'

const maxConnections = 16

/** Listens in a folder whose path may be of any length. Gives the way to close the socket. */
export function serveSocket(
  dir: string,
  name: string,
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
  rmSync(join(dir, name), { recursive: true, force: true })
  // A socket's path ends at 107 bytes. Closing unlinks that path, so the folder stays open till then.
  const folder = openSync(dir, constants.O_DIRECTORY)
  server.listen(`/proc/self/fd/${folder}/${name}`)
  return () => {
    server.close(() => closeSync(folder))
    for (const socket of connections) socket.destroy()
  }
}
