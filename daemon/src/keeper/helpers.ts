import { spawn, type ChildProcess } from 'node:child_process'
import type { Readable } from 'node:stream'
import { ColonyError } from '#proto/errors'
import { runProgram } from '../shared/native/index.ts'

// The keeper runs its few helper programs without execa, to stay small.

/** Runs a program to its end. */
export async function runHelper(argv: readonly string[], input = ''): Promise<void> {
  const { exitCode, stderr } = await runProgram(argv, { env: {}, input })
  if (exitCode !== 0) throw helperFailed(argv[0] ?? '', stderr)
}

/** Starts a program that stays, and that writes to its standard output once it is ready. */
export function startHelper(argv: readonly string[], extraPipes = 0) {
  const [file = '', ...args] = argv
  const child = spawn(file, args, {
    env: {},
    stdio: ['ignore', 'pipe', 'pipe', ...Array<'pipe'>(extraPipes).fill('pipe')],
  })
  return { child, pipes: child.stdio.slice(3) as Readable[], ready: readiness(child, file) }
}

function readiness(child: ChildProcess, file: string): Promise<void> {
  return new Promise((resolve, reject) => {
    let complaint = ''
    child.stderr?.on('data', (chunk: Buffer) => {
      complaint = (complaint + chunk.toString()).slice(-2000)
    })
    child.stdout?.once('data', () => resolve())
    child.once('error', reject)
    child.once('close', () => reject(helperFailed(file, complaint)))
  })
}

/** Ends a helper's command line: says that the namespaces are ready, then holds them open. */
export function holdOpen(catatonit: string): string[] {
  return ['/bin/sh', '-c', 'echo && exec "$0" -P >/dev/null 2>&1', catatonit]
}

function helperFailed(file: string, complaint: string): ColonyError {
  return new ColonyError('command_failed', `${file} failed: ${complaint.trim()}`, {
    hint: 'Check this machine with: colony doctor',
  })
}
