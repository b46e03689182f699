import { hash } from 'node:crypto'
import { once } from 'node:events'
import { createServer } from 'node:net'
import { setTimeout as delay } from 'node:timers/promises'
import { Refusal } from './refusal.ts'

const patienceMs = 60_000
const retryMs = 20

/** The lock is an abstract socket: each colony has its own, and the kernel frees it after a kill. */
export async function withLock<T>(root: string, work: () => T): Promise<T> {
  const path = `\0colony-jj-${hash('sha256', root)}`
  for (let waitedMs = 0; waitedMs < patienceMs; waitedMs += retryMs) {
    const server = createServer().listen({ path })
    try {
      await once(server, 'listening')
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EADDRINUSE') throw error
      await delay(retryMs)
      continue
    }
    try {
      return work()
    } finally {
      server.close()
    }
  }
  throw new Refusal(
    'Another jj command is still running in this colony.',
    'It may be waiting for its editor. Finish it, then try again.',
  )
}
