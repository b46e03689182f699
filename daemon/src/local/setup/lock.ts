import { mkdir, open, type FileHandle } from 'node:fs/promises'
import { join } from 'node:path'
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { ColonyError } from '#proto/errors'

/** Runs one set-up at a time per tools folder. The kernel frees the lock if its holder dies. */
export async function withToolsLock(
  toolsDir: string,
  report: (line: string) => void,
  job: () => Promise<void>,
): Promise<void> {
  await using file = await openLockFile(toolsDir)
  if (!(await flock(file, '--nonblock'))) {
    report('Waiting for another set-up to finish')
    if (!(await flock(file))) {
      throw new ColonyError('unavailable', `${toolsDir} cannot be locked.`, {
        hint: 'Set COLONY_TOOLS to a folder on a local disk.',
      })
    }
  }
  await job()
}

async function openLockFile(toolsDir: string): Promise<FileHandle> {
  try {
    await mkdir(toolsDir, { recursive: true })
    return await open(join(toolsDir, '.lock'), 'w')
  } catch (cause) {
    const reason = ColonyError.from(cause).message
    throw new ColonyError('invalid_config', `Set-up cannot write to ${toolsDir}: ${reason}`, {
      hint: 'Set COLONY_TOOLS to a folder that you can write to.',
      cause,
    })
  }
}

/** The lock belongs to the open file, so it stays ours after the program has exited. */
async function flock(file: FileHandle, ...flags: string[]): Promise<boolean> {
  const child = spawn('flock', [...flags, '0'], { stdio: [file.fd, 'ignore', 'ignore'] })
  await once(child, 'exit')
  return child.exitCode === 0
}
