import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as delay } from 'node:timers/promises'
import { bootId, hasLivingGroup, readOrEmpty, type Layout } from '../../shared/system/index.ts'

const timeoutMs = 30_000

/**
 * A supervisor that was killed may have left git or jj at work, in its process group. Ending them
 * could leave the user's checkout half written, so they are waited for.
 */
export async function awaitPredecessor({ runDir }: Layout): Promise<void> {
  const path = join(runDir, 'supervisor.group')
  const [boot, group] = readOrEmpty(path).split(' ')
  const deadline = Date.now() + timeoutMs
  const isOurs = boot === bootId() && Number(group) !== process.pid
  while (isOurs && hasLivingGroup(Number(group)) && Date.now() < deadline) await delay(20)
  try {
    writeFileSync(path, `${bootId()} ${process.pid}`)
  } catch {
    // On a full disk it matters more that the user can get in to free some.
  }
}
