import { readdirSync } from 'node:fs'
import { bind } from './libc.ts'

const ioctl = bind('int ioctl(int fd, unsigned long request)')
const FIOCLEX = 0x5451

export function closeOnExec(fd: number): void {
  ioctl(fd, FIOCLEX)
}

/** Node does this only for low numbers, so what a user's shell has open would reach our children. */
export function closeInheritedOnExec(): void {
  for (const fd of readdirSync('/proc/self/fd').map(Number)) {
    try {
      if (fd > 2) closeOnExec(fd)
    } catch {
      // The listing's own descriptor is closed by now.
    }
  }
}
