import { existsSync, realpathSync, statSync } from 'node:fs'
import type { Environment, Mount } from '../../shared/system/index.ts'

export function show(kind: 'read' | 'write', source: string, target = source): Mount {
  return { kind, source, target }
}

export function hide(target: string): Mount {
  return { kind: 'hide', target, isDirectory: statSync(target).isDirectory() }
}

export function expandHome(path: string, { userHome }: Environment): string {
  return path.replace(/^~(?=\/|$)/, () => userHome)
}

export function realPathOr(path: string): string {
  return existsSync(path) ? realpathSync.native(path) : path
}
