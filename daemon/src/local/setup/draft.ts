import { mkdir, rename, rm } from 'node:fs/promises'
import { dirname } from 'node:path'
import type { ToolName } from '../../shared/system/index.ts'

/** Where programs come from that the machine's own packages lack. */
export interface Supplier {
  origin: string
  /** Puts a program into a draft of the tools folder. Gives the paths that it made, `bin/NAME` last. */
  supply(name: ToolName): Promise<string[]>
}

export async function move(from: string, to: string): Promise<void> {
  await mkdir(dirname(to), { recursive: true })
  await remove(to)
  await rename(from, to)
}

export function remove(path: string): Promise<void> {
  return rm(path, { recursive: true, force: true, maxRetries: 3 })
}
