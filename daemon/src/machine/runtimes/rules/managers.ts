import semver from 'semver'
import type { PackageManager } from '../../../contracts/machine/index.ts'

/** What a project's files say about its package manager. A missing file is empty. */
export interface ManagerFiles {
  manifest: string
  pnpmLock: string
  yarnLock: string
  yarnSettings: string
}

interface ManagerRanges {
  /** What can work with the project. Null for any version. */
  accepted: string | null
  /** What is fetched when the machine has none of those. */
  fetched: string
}

/** The package manager that a shell line starts with. */
export function managerOf(line: string): PackageManager | undefined {
  return (['npm', 'pnpm', 'yarn', 'bun'] as const).find((name) => name === line.split(' ')[0])
}

/** package.json's `packageManager`. A broken manifest is for the package manager to report. */
export function pinOf(manifest: string): { name: PackageManager; version: string } | undefined {
  const [, word = '', version = ''] = /"packageManager"\s*:\s*"(\w+)@([^"+]+)/.exec(manifest) ?? []
  const name = managerOf(word)
  return name && { name, version }
}

export function rangesFor(manager: PackageManager, files: ManagerFiles): ManagerRanges {
  // Every Yarn hands over to the release that a project has committed.
  if (manager === 'yarn' && /^yarnPath:/m.test(files.yarnSettings)) {
    return { accepted: null, fetched: '1' }
  }
  const pin = pinOf(files.manifest)
  if (pin?.name === manager) return only(pin.version)
  if (manager === 'yarn') return yarnFor(files.yarnLock)
  return manager === 'pnpm' ? pnpmFor(files.pnpmLock) : { accepted: null, fetched: '*' }
}

const only = (range: string): ManagerRanges => ({ accepted: range, fetched: range })

function yarnFor(lockfile: string): ManagerRanges {
  if (lockfile === '') return { accepted: null, fetched: '1' }
  const format = /^__metadata:\s+version: (\d+)/m.exec(lockfile)?.[1]
  return only(format === undefined ? '1' : Number(format) < 7 ? '2 || 3' : '4')
}

function pnpmFor(lockfile: string): ManagerRanges {
  const format = Number(/^lockfileVersion: ['"]?([\d.]+)/m.exec(lockfile)?.[1] ?? Infinity)
  if (format < 9) return only(format < 5.4 ? '6' : format < 6 ? '7' : '8')
  return { accepted: lockfile === '' ? null : '>=9', fetched: '9 || 10' }
}

/** Yarn 2 and later are published under another name than Yarn 1. */
export function isBerry(range: string): boolean {
  return semver.validRange(range) !== null && !semver.intersects(range, '<2')
}
