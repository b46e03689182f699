import { closeSync, openSync, readlinkSync, readSync, statSync } from 'node:fs'
import { resolve } from 'node:path'
import { readOrEmpty, threadsOf } from '../system/index.ts'

/** Where the kernel has a thread sleep until a pipe's other end is opened. */
const waitingPlaces = new Set(['wait_for_partner', 'fifo_open'])
const maxPathBytes = 4096

/**
 * The named pipe that a child of ours is waiting to open. Its path is left out where the kernel
 * keeps a child's memory from its parent. Helpers don't count, since a script may use pipes by design.
 */
export function findAwaitedPipe(pid: number): { path?: string; cwd: string } | undefined {
  const thread = threadsOf(pid).find((dir) => waitingPlaces.has(readOrEmpty(`${dir}/wchan`)))
  if (thread === undefined) return undefined
  try {
    const cwd = readlinkSync(`${thread}/cwd`)
    // The path is the first argument of open(2), and the second of openat(2).
    const addresses = readOrEmpty(`${thread}/syscall`).split(' ').slice(1, 3)
    const paths = addresses.map((address) => readPipePath(thread, Number(address), cwd))
    return { path: paths.find((path) => path !== undefined), cwd }
  } catch {
    // It has ended meanwhile.
    return undefined
  }
}

function readPipePath(thread: string, address: number, cwd: string): string | undefined {
  let memory: number | undefined
  try {
    memory = openSync(`${thread}/mem`, 'r')
    const bytes = Buffer.alloc(maxPathBytes + 1)
    readSync(memory, bytes, 0, maxPathBytes, address)
    const path = resolve(cwd, bytes.toString('utf8', 0, bytes.indexOf(0)))
    return statSync(path).isFIFO() ? path : undefined
  } catch {
    return undefined
  } finally {
    if (memory !== undefined) closeSync(memory)
  }
}
