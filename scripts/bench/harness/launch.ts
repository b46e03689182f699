import { chmodSync, mkdtempSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { execa } from 'execa'
import {
  removeTree,
  searchPath,
  type Environment,
} from '../../../daemon/src/shared/system/index.ts'
import type { Result } from './result.ts'

export type Message = { result: Result } | { failure: string }

/** Only catches hangs. */
const timeLimitMs = 10 * 60_000

/**
 * Runs one benchmark in a process of its own, and gives the reason if it failed. Its worlds end
 * with that process, and its files are removed from here, so a crash or Ctrl+C leaves nothing.
 */
export async function launch(
  name: string,
  quick: boolean,
  environment: Environment,
  onResult: (result: Result) => void,
): Promise<string | undefined> {
  const scratch = mkdtempSync(join(tmpdir(), 'bench-'))
  chmodSync(scratch, 0o755)
  // Worlds make namespaces, for which an ordinary user needs a user namespace.
  const asRoot = process.getuid?.() === 0 ? [] : ['--map-root-user']
  const worker = [process.execPath, join(import.meta.dirname, 'worker.ts'), name, String(quick)]
  const interruption = new AbortController()
  const interrupt = () => interruption.abort()
  process.on('SIGINT', interrupt).on('SIGTERM', interrupt)

  const child = execa('unshare', [...asRoot, '--', ...worker], {
    env: {
      ...environment.variables,
      PATH: searchPath(environment).join(':'),
      COLONY_TOOLS: environment.toolsDir,
      TMPDIR: scratch,
    },
    extendEnv: false,
    stdio: ['ignore', process.stderr, 'inherit'],
    ipc: true,
    timeout: timeLimitMs,
    cancelSignal: interruption.signal,
    reject: false,
  })
  let failure: string | undefined
  child.nodeChildProcess.on('message', (message: Message) => {
    if ('result' in message) onResult(message.result)
    else failure = message.failure
  })
  const { failed, timedOut } = await child
  await removeTree(scratch)

  process.off('SIGINT', interrupt).off('SIGTERM', interrupt)
  if (interruption.signal.aborted) process.exit(130)
  if (timedOut) return `not done after ${timeLimitMs / 60_000} minutes`
  return failure ?? (failed ? 'its process crashed' : undefined)
}
