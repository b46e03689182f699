import { existsSync, readFileSync } from 'node:fs'
import type { LineNotes } from '../../line/index.ts'
import { commitsOfOthers } from '../../marks/index.ts'
import { linesOf, type Programs } from './programs.ts'

/** Where the colony's own commits begin. The host decides this from the same notes. */
export function findForks({ git, settings }: Programs, head: string): string[] {
  const { lineNotes, start } = settings
  const text = existsSync(lineNotes) ? readFileSync(lineNotes, 'utf8') : ''
  const notes = text
    ? (JSON.parse(text) as LineNotes)
    : { marks: [start], parentMarks: [], landings: [] }
  const others = commitsOfOthers(notes)
  if (others.length === 0) return []
  const lost = notes.landings.filter(({ isLost }) => isLost)
  return linesOf(git(['merge-base', '--all', head, ...others], { accept: [1] })).map((found) =>
    lost.reduceRight((fork, { from, to }) => (fork === to ? from : fork), found),
  )
}
