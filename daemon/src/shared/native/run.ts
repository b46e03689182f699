import { closeSync } from 'node:fs'
import { Socket } from 'node:net'
import { openPipe } from './libc.ts'
import type { TimeLimit } from './rules/time-limits.ts'
import { spawnProgram, type Ending, type SpawnOptions } from './spawn.ts'
import { watchProgram } from './watchdog.ts'

export interface RunOptions extends Pick<SpawnOptions, 'cwd' | 'env'> {
  input?: string | Buffer
  /** A program that writes more is cut off, and the run fails with a `RangeError`. */
  maxOutputBytes?: number
  /** In place of the usual one for its subcommand. */
  limit?: TimeLimit
}

export interface Run extends Ending {
  stdout: Buffer
  stderr: string
}

/**
 * Runs a program to its end, for a tenth of what execa takes. Prefer execa unless somebody waits
 * for many such runs. One that hangs is ended, and the run fails with a `ColonyError` that says why.
 */
export async function runProgram(
  argv: readonly string[],
  { input = '', maxOutputBytes = Infinity, limit, ...options }: RunOptions,
): Promise<Run> {
  const stdin = input.length > 0 ? openPipe() : undefined
  const [stdout, stderr] = [openPipe(), openPipe()]
  const stdio = [stdin?.read ?? null, stdout.write, stderr.write]
  const sockets = [openReader(stdout.read), openReader(stderr.read)] as const
  const outputs = Promise.all([read(sockets[0], maxOutputBytes), read(sockets[1], maxOutputBytes)])
  let program
  try {
    program = spawnProgram(argv, { ...options, stdio })
  } finally {
    for (const fd of stdio) if (fd !== null) closeSync(fd)
    // The program need not read it.
    if (stdin) new Socket({ fd: stdin.write, readable: false }).on('error', ignore).end(input)
  }
  const { pid, ended } = program
  using watchdog = watchProgram(pid, argv, { ...options, limit })
  const outcome = await Promise.race([outputs.finally(() => ended), watchdog.ended])
  if (watchdog.reason || !Array.isArray(outcome)) {
    // A helper that has left its parent may be holding the pipes open.
    for (const socket of sockets) socket.destroy()
    throw await watchdog.ended
  }
  return { ...(await ended), stdout: outcome[0], stderr: outcome[1].toString() }
}

const openReader = (fd: number) => new Socket({ fd, writable: false })

function read(socket: Socket, maxBytes: number): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = []
    socket.on('data', (chunk: Buffer) => {
      if (socket.bytesRead > maxBytes) socket.destroy(new RangeError('The output is too large.'))
      else chunks.push(chunk)
    })
    socket.once('error', reject).once('end', () => resolve(Buffer.concat(chunks)))
  })
}

const ignore = () => undefined
