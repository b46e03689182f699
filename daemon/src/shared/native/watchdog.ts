import { basename } from 'node:path'
import { ColonyError } from '#proto'
import {
  endProcessTree,
  identify,
  isAlive,
  notPlainFile,
  type ProcessIdentity,
  type Variables,
} from '../system/index.ts'
import { findAwaitedPipe } from './awaited-pipe.ts'
import { commandOf, timeLimitOf, type TimeLimit } from './rules/time-limits.ts'

const firstCheckMs = 200
const longestPauseMs = 2000

export interface Watchdog extends Disposable {
  /** Resolves, with the reason, once the program and its helpers have been ended. */
  ended: Promise<ColonyError>
  /** Set from the moment at which that begins. */
  reason: ColonyError | undefined
}

/**
 * Ends a program that outlasts its time limit, or that waits to open a named pipe, which it would do
 * for ever. A quick program costs one timer. Dispose of the watchdog when the program has ended.
 */
export function watchProgram(
  pid: number,
  [program = '', ...args]: readonly string[],
  { cwd, env, limit }: { cwd?: string; env: Variables; limit?: TimeLimit },
): Watchdog {
  const { promise: ended, resolve } = Promise.withResolvers<ColonyError>()
  const watchdog: Watchdog = {
    ended,
    reason: undefined,
    [Symbol.dispose]: () => clearTimeout(timer),
  }
  const startedMs = performance.now()
  const { timeoutMs, hint } = limit ?? timeLimitOf(args, env)

  let isFirstCheck = true
  let identity: ProcessIdentity | undefined
  const check = () => {
    // Its output can outlast it, held open by a helper, and its pid may then be another's.
    if (isFirstCheck) identity = identify(pid)
    isFirstCheck = false
    const isRunning = identity !== undefined && isAlive(identity)
    const tookMs = performance.now() - startedMs
    const command = `${basename(program)} ${commandOf(args)}`.trim()
    const pipe = isRunning ? findAwaitedPipe(pid) : undefined
    if (pipe === undefined && tookMs < timeoutMs) {
      timer = setTimeout(check, Math.min(tookMs, longestPauseMs, timeoutMs - tookMs)).unref()
      return
    }
    const message = `${command} did not end within ${timeoutMs / 1000} s${cwd ? `, in ${cwd}` : ''}.`
    const reason =
      pipe === undefined
        ? new ColonyError('timeout', message, { hint })
        : waitsForPipe(command, pipe)
    watchdog.reason = reason
    if (isRunning) void endProcessTree(pid).then(() => resolve(reason))
    else resolve(reason)
  }
  let timer = setTimeout(check, Math.min(firstCheckMs, timeoutMs)).unref()
  return watchdog
}

function waitsForPipe(command: string, { path, cwd }: { path?: string; cwd: string }): ColonyError {
  if (path !== undefined) return notPlainFile(path)
  return new ColonyError('unsupported', `${command} waits for a named pipe (FIFO) in ${cwd}.`, {
    hint: 'Find it there with find . -type p, delete it, then try again.',
  })
}
