import { chmodSync, lstatSync, mkdirSync } from 'node:fs'
import { ColonyError } from '#proto/errors'
import type { Layout } from './layout.ts'

/** Makes the home's folders. Whoever can enter the run folder can command the keeper. */
export function prepareHome(layout: Layout): void {
  try {
    for (const dir of [layout.home, layout.runDir, layout.logsDir, layout.workspacesDir]) {
      mkdirSync(dir, { recursive: true, mode: 0o700 })
    }
  } catch (cause) {
    throw new ColonyError(
      'invalid_config',
      `Cannot make ${layout.home}: ${(cause as Error).message}`,
      {
        hint: 'Set COLONY_HOME to a folder that you can write.',
        cause,
      },
    )
  }
  requireOwnRunDir(layout)
  chmodSync(layout.runDir, 0o700)
}

export function requireOwnRunDir({ runDir }: Layout): void {
  const stats = lstatSync(runDir, { throwIfNoEntry: false })
  if (!stats || (stats.isDirectory() && stats.uid === process.getuid?.())) return
  throw new ColonyError('forbidden', `${runDir} is not a folder of yours.`, {
    hint: 'Remove it, or set COLONY_HOME to another folder.',
  })
}
