import { closeSync, openSync } from 'node:fs'
import { getSystemErrorMap } from 'node:util'
import koffi from 'koffi'

const library = koffi.load('libc.so.6')

/** Binds a C function that returns -1 on failure, and makes it throw as Node's own do. */
export function bind(signature: string): (...args: unknown[]) => number {
  const call = library.func(signature) as (...args: unknown[]) => number
  return (...args) => {
    const result = call(...args)
    if (result === -1) throw systemError(nameOf(signature), koffi.errno())
    return result
  }
}

/** Binds a C function that returns the number of its error. */
export function bindPosix(signature: string): (...args: unknown[]) => void {
  const call = bind(signature)
  return (...args) => {
    const errno = call(...args)
    if (errno !== 0) throw systemError(nameOf(signature), errno)
  }
}

const nameOf = (signature: string) => /(\w+)\(/.exec(signature)?.[1] ?? signature

export function systemError(syscall: string, errno: number): NodeJS.ErrnoException {
  const [code, meaning] = getSystemErrorMap().get(-errno) ?? [`E${errno}`, 'failed']
  return Object.assign(new Error(`${code}: ${meaning}, ${syscall}`), { code, errno })
}

const setns = bind('int setns(int fd, int type)')
const pipe2 = bind('int pipe2(int *fds, int flags)')
const ioctl = bind('int ioctl(int fd, unsigned long request, int *value)')

export const O_CLOEXEC = 0x80000
const FIONREAD = 0x541b

/** Moves the calling thread, or for `pid` its future children, into a process's namespace. */
export function joinNamespace(pid: number, kind: 'net' | 'pid' | 'uts'): void {
  const fd = openSync(`/proc/${pid}/ns/${kind}`, 'r')
  try {
    setns(fd, 0)
  } finally {
    closeSync(fd)
  }
}

/** Node's "pipes" are socket pairs, on which `echo > /dev/stderr` fails. */
export function openPipe(): { read: number; write: number } {
  const fds = new Int32Array(2)
  pipe2(fds, O_CLOEXEC)
  const [read = -1, write = -1] = fds
  return { read, write }
}

export function unreadBytes(fd: number): number {
  const count = new Int32Array(1)
  ioctl(fd, FIONREAD, count)
  return count[0] ?? 0
}
