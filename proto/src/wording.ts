// How every client writes amounts, outcomes, and text that is not its own.
import type { Request } from './agents.ts'
import type { Brood } from './broods.ts'
import type { Role } from './permissions.ts'
import type { Sync } from './sync.ts'

export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${count} ${count === 1 ? noun : plural}`
}

/** As 12.3K. */
export const compact = (amount: number): string =>
  amount.toLocaleString('en', { notation: 'compact', maximumFractionDigits: 1 })

export function byteSize(bytes: number): string {
  const power = Math.min(4, Math.floor(Math.log2(Math.max(1, bytes)) / 10))
  const amount = bytes / 1024 ** power
  return `${amount.toFixed(power > 0 && amount < 10 ? 1 : 0)} ${['B', 'KiB', 'MiB', 'GiB', 'TiB'][power] ?? ''}`
}

export function duration(ms: number): string {
  if (ms < 1000) return `${Math.round(ms)}ms`
  if (ms < 60_000) return `${(ms / 1000).toFixed(ms < 10_000 ? 1 : 0)}s`
  if (ms < 3_600_000) return `${Math.floor(ms / 60_000)}m`
  return ms < 86_400_000 ? `${Math.floor(ms / 3_600_000)}h` : `${Math.floor(ms / 86_400_000)}d`
}

/** In whole units, and at least a second. */
export const roughDuration = (ms: number): string =>
  duration(Math.max(1000, ms)).replace(/\.\d/, '')

export function age(since: string, nowMs = Date.now()): string {
  return roughDuration(nowMs - Date.parse(since))
}

export function dollars(usd: number): string {
  return `$${usd.toFixed(usd > 0 && usd < 0.1 ? 4 : 2)}`
}

/** Empty while there is neither a cost nor a budget. */
export function spending({ costUsd, budgetUsd }: Pick<Brood, 'costUsd' | 'budgetUsd'>): string {
  if (budgetUsd) return `${dollars(costUsd)} of ${dollars(budgetUsd)}`
  return costUsd > 0 ? dollars(costUsd) : ''
}

export const shortCommit = (commit: string): string => commit.slice(0, 10)

export const skippedLines = (count: number): string =>
  `Skipped ${counted(count, 'line')} that the log no longer holds.`

/** What is approved or denied. A task that waits to start has no colony yet. */
export const requestSubject = ({ tool, colony, brood }: Request): string =>
  brood ? `the task ${colony}` : `${tool} in ${colony}`

export function syncOutcome(sync: Sync): string {
  const { colony, target, checkpoint, changedFiles } = sync
  const conflicts = counted(sync.conflicts.length, 'conflict')
  if (sync.isHandedToAgent) return `Handed ${conflicts} to the agent.`
  if (sync.conflicts.length > 0) return `The sync with ${target} left ${conflicts}.`
  return checkpoint === null
    ? `${colony} is already on the latest ${target}.`
    : `Synced with ${target} (${counted(changedFiles, 'file')}).`
}

export const roleText = (role: Role): string => [role].flat().join(',')

/** A role's name, or permissions with commas. The daemon judges whether they exist. */
export const readRole = (text: string): Role =>
  (text.includes(':') ? text.split(/[\s,]+/).filter(Boolean) : text) as Role

/** For text that a person must judge: nothing is dropped, and control characters show as escapes. */
export function escaped(text: string): string {
  return text.replace(
    /[^\P{Cc}\n\t]|\p{Bidi_Control}/gu,
    (character) => `\\u{${character.charCodeAt(0).toString(16)}}`,
  )
}

const escapeSequence = new RegExp(
  String.raw`(?:\x1b\[|\x9b)[0-?]*[ -/]*[@-~]|\x1b\][^\x07\x1b\n]*(?:\x07|\x1b\\)`,
  'g',
)

/** Text from an agent, a log or a file name, with nothing in it that a terminal would obey. */
export function plain(text: string): string {
  return text.replace(escapeSequence, '').replace(/[^\P{Cc}\n\t]/gu, '')
}

export const unrecordedNotice = (count: number): string =>
  `colony.db has no record of ${counted(count, 'workspace')} in this home. To get the colonies back: colony rebuild`
