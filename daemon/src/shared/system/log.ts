import { renameSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { pino, type Logger } from 'pino'
import type { Environment } from './environment.ts'
import { layoutOf } from './layout.ts'

export type { Logger }

/**
 * The log of one of Colony's processes: JSON lines in `$COLONY_HOME/logs/NAME.log`. When that is
 * full it becomes `NAME.log.1`, in place of the one before.
 */
export function openLog(
  name: string,
  environment: Environment,
  maxBytes = 16 * 1024 * 1024,
): Logger {
  const path = join(layoutOf(environment.home).logsDir, `${name}.log`)
  const file = pino.destination({
    dest: path,
    mkdir: true,
    sync: true,
    maxLength: 1024 * 1024,
  })
  // On a full disk, lose log lines rather than the process.
  file.on('error', () => undefined)
  let bytes = statSync(path, { throwIfNoEntry: false })?.size ?? 0
  const write = (line: string) => {
    if (bytes > maxBytes) {
      bytes = 0
      try {
        renameSync(path, `${path}.1`)
        file.reopen()
      } catch {
        // The line goes to the file that is open.
      }
    }
    bytes += line.length
    file.write(line)
  }
  return pino(
    {
      level: environment.logLevel,
      base: { pid: process.pid },
      timestamp: pino.stdTimeFunctions.isoTime,
    },
    { write },
  )
}
