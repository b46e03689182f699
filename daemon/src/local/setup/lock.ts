import { access, constants, mkdir } from 'node:fs/promises'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { ColonyError } from '#proto/errors'
import { tryLock } from '../../shared/sqlite/index.ts'

const retryMs = 100

/** Runs one set-up at a time per tools folder. The kernel frees the lock if its holder dies. */
export async function withToolsLock(
  toolsDir: string,
  report: (line: string) => void,
  work: () => Promise<void>,
): Promise<void> {
  await requireWritable(toolsDir)
  let lock = tryToolsLock(toolsDir)
  if (!lock) report('Waiting for another set-up to finish')
  while (!lock) {
    await sleep(retryMs)
    lock = tryToolsLock(toolsDir)
  }
  try {
    await work()
  } finally {
    lock[Symbol.dispose]()
  }
}

function tryToolsLock(toolsDir: string): Disposable | undefined {
  try {
    return tryLock(join(toolsDir, '.lock'))
  } catch (cause) {
    throw new ColonyError('unavailable', `${toolsDir} cannot be locked.`, {
      hint: 'Set COLONY_TOOLS to a folder on a local disk.',
      cause,
    })
  }
}

async function requireWritable(toolsDir: string): Promise<void> {
  try {
    await mkdir(toolsDir, { recursive: true })
    await access(toolsDir, constants.W_OK)
  } catch (cause) {
    const reason = ColonyError.from(cause).message
    throw new ColonyError('invalid_config', `Set-up cannot write to ${toolsDir}: ${reason}`, {
      hint: 'Set COLONY_TOOLS to a folder that you can write to.',
      cause,
    })
  }
}
