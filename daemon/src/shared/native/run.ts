import { closeSync } from 'node:fs'
import { Socket } from 'node:net'
import { openPipe } from './libc.ts'
import { spawnProgram, type Ending, type SpawnOptions } from './spawn.ts'

export interface RunOptions extends Pick<SpawnOptions, 'cwd' | 'env'> {
  input?: string | Buffer
  /** A program that writes more is cut off, and the run fails with a `RangeError`. */
  maxOutputBytes?: number
}

export interface Run extends Ending {
  stdout: Buffer
  stderr: string
}

/**
 * Runs a program to its end, for a tenth of what execa takes. Prefer execa unless somebody waits
 * for many such runs.
 */
export async function runProgram(
  argv: readonly string[],
  { input = '', maxOutputBytes = Infinity, ...options }: RunOptions,
): Promise<Run> {
  const stdin = input.length > 0 ? openPipe() : undefined
  const [stdout, stderr] = [openPipe(), openPipe()]
  const stdio = [stdin?.read ?? null, stdout.write, stderr.write]
  const outputs = Promise.all([
    read(stdout.read, maxOutputBytes),
    read(stderr.read, maxOutputBytes),
  ])
  let ended
  try {
    ended = spawnProgram(argv, { ...options, stdio }).ended
  } finally {
    for (const fd of stdio) if (fd !== null) closeSync(fd)
    // The program need not read it.
    if (stdin) new Socket({ fd: stdin.write, readable: false }).on('error', ignore).end(input)
  }
  const [output, complaint] = await outputs.finally(() => ended)
  return { ...(await ended), stdout: output, stderr: complaint.toString() }
}

function read(fd: number, maxBytes: number): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = []
    const socket = new Socket({ fd, writable: false })
    socket.on('data', (chunk: Buffer) => {
      if (socket.bytesRead > maxBytes) socket.destroy(new RangeError('The output is too large.'))
      else chunks.push(chunk)
    })
    socket.once('error', reject).once('end', () => resolve(Buffer.concat(chunks)))
  })
}

const ignore = () => undefined
