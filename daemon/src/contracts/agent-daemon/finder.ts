import { z } from 'zod'
import { method, results, serve, tryConnect } from '../../shared/rpc/index.ts'

// The agent daemon asks the supervisor which colony a folder is in, so a spawn need not tell it.

/** Registers the colony whose workspace holds `dir` and gives its id, or null if there is none. */
type FindColony = (dir: string) => Promise<string | null>

export function serveFinder(path: string, findColony: FindColony) {
  const Folder = z.object({ dir: z.string() })
  return serve(path, { methods: { findColony: method(Folder, ({ dir }) => findColony(dir)) } })
}

/** Undefined while the supervisor is down. */
export async function askFinder(path: string, dir: string): Promise<string | null | undefined> {
  const socket = await tryConnect(path)
  if (!socket) return undefined
  for await (const colonyId of results<string | null>(socket, 'findColony', { dir }))
    return colonyId
  return undefined
}
