import type { DiffLine, Hunk, Page } from '#proto'

const maxLineLength = 4000
const kinds: Record<string, DiffLine['kind']> = { ' ': 'context', '+': 'added', '-': 'deleted' }

/** Reads git's patch of one file. */
export function parseHunks(patch: string): Hunk[] {
  const hunks: Hunk[] = []
  let [oldLine, newLine] = [0, 0]
  for (const row of patch.split('\n')) {
    const starts = /^@@ -(\d+)\S* \+(\d+)/.exec(row)
    const lines = hunks.at(-1)?.lines
    const last = lines?.at(-1)
    const kind = kinds[row.charAt(0)]
    if (starts) {
      hunks.push({ header: row, isContinued: false, lines: [] })
      oldLine = Number(starts[1])
      newLine = Number(starts[2])
    } else if (lines && kind) {
      const text = cutLine(row.slice(1))
      lines.push({
        kind,
        oldLine: kind === 'added' ? null : oldLine++,
        newLine: kind === 'deleted' ? null : newLine++,
        text,
        ...(text.length < row.length - 1 && { isCut: true }),
      })
    } else if (last && row.startsWith('\\')) last.lacksNewline = true
  }
  return hunks
}

/** Pages count lines, since one hunk can be a whole file. */
export function pageOf(hunks: Hunk[], cursor: number, limit: number): Page<Hunk> {
  const items: Hunk[] = []
  let passed = 0
  for (const { header, lines } of hunks) {
    const [from = 0, to] = [cursor, cursor + limit].map((at) => Math.max(0, at - passed))
    const shown = lines.slice(from, to)
    if (shown.length > 0) items.push({ header, isContinued: from > 0, lines: shown })
    passed += lines.length
  }
  const next = Math.min(passed, cursor + limit)
  return { items, pagination: { cursor: String(next), hasMore: next < passed, limit } }
}

/** A minified file is one line of megabytes. */
export function cutLine(text: string): string {
  return text.length > maxLineLength ? text.slice(0, maxLineLength).toWellFormed() : text
}
