import semver from 'semver'
import type { Language } from './toolset.ts'

/** From Node 4 on, every second major. */
const ltsNames = [
  ...['argon', 'boron', 'carbon', 'dubnium', 'erbium', 'fermium', 'gallium', 'hydrogen'],
  ...['iron', 'jod', 'krypton', 'lithium'],
]

/** A version as people and version managers write it, as a semver range. Null if it is none. */
export function rangeOf(language: Language, wanted: string, today: Date): string | null {
  const text = wanted.trim().toLowerCase()
  if (text === 'system') return '*'
  if (language === 'node' && /^(lts|latest$|current$|node$|stable$)/.test(text)) {
    return nodeAlias(text, today)
  }
  if (text === 'latest' || text === 'stable') return '*'
  const range = text
    .replace(/^(go|c?python-?)(?=\d)/, '')
    .replace(/~=\s*(\d+\.\d+\.)/g, '~$1')
    .replaceAll('~=', '^')
    .replaceAll('==', '=')
    .replaceAll(',', ' ')
  return range === '' ? null : semver.validRange(range)
}

function nodeAlias(alias: string, today: Date): string | null {
  const newest = newestLts(today)
  const before = (major: number) => (major > 26 ? major - 1 : major - 2)
  if (!alias.startsWith('lts')) return `>=${newest}`
  const name = alias.replace(/^lts[/-]?/, '')
  if (name === '' || name === '*') return `${before(newest)} || ${newest}`
  if (name === '-1') return String(before(newest))
  return ltsNames.includes(name) ? String(4 + 2 * ltsNames.indexOf(name)) : null
}

/** The registry does not say which lines are LTS, but one becomes so at the end of each October. */
function newestLts(today: Date): number {
  const year = today.getUTCFullYear() - (today.getUTCMonth() < 10 ? 1 : 0)
  return year >= 2026 ? year - 2000 : 2 * (year - 2013)
}

/** The npm that came with a Node, so that lockfiles and scripts behave as its users know them. */
export function npmRangeFor(nodeVersion: string): string {
  const major = semver.major(nodeVersion)
  return major < 15 ? '6' : major < 18 ? '8' : major < 24 ? '10' : '11'
}

export interface Release {
  version: string
  engines?: { node?: string }
}

/** An exact version is taken whatever its `engines` say: it was asked for. */
export function newestFitting<R extends Release>(
  releases: R[],
  range: string,
  nodeVersion?: string,
): R | undefined {
  return releases
    .filter(({ version }) => semver.satisfies(version, range))
    .filter((release) => !nodeVersion || semver.valid(range) || runsOn(release, nodeVersion))
    .sort((a, b) => semver.rcompare(a.version, b.version))[0]
}

export function runsOn({ engines }: Release, nodeVersion: string): boolean {
  return semver.satisfies(nodeVersion, engines?.node ?? '*')
}
