import { randomBytes } from 'node:crypto'
import { readFileSync, renameSync, writeFileSync } from 'node:fs'
import type { Programs } from './programs.ts'
import type { GitView } from './read-git.ts'

/** What git has no place for: the identity of `@`. */
export interface WorkingCopy {
  changeId: string
  description: string
  commit: string
  tree: string
  parent: string | null
}

/** What the mirror showed when it was last brought up to date. */
export interface State {
  view: GitView
  workingCopy: WorkingCopy
  /** jj's newest operation at that time. */
  operation: string
  /** The operations before the latest writes, oldest first. A change through git empties it. */
  undo: string[]
  hasOddNames: boolean
}

export function readState({ places }: Programs): State | undefined {
  try {
    return JSON.parse(readFileSync(places.state, 'utf8')) as State
  } catch {
    // The mirror is then made again.
    return undefined
  }
}

export function writeState({ places }: Programs, state: State): void {
  writeFileSync(`${places.state}.draft`, JSON.stringify(state))
  renameSync(`${places.state}.draft`, places.state)
}

/** jj spells an id in hexadecimal, with the letters from z down to k as its digits. */
export function newChangeId(): string {
  const letterOf = (digit: string) => 'zyxwvutsrqponmlk'.charAt(parseInt(digit, 16))
  return randomBytes(16).toString('hex').replace(/./g, letterOf)
}
