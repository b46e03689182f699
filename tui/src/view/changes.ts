import type { ChangedFile, Colony } from '#proto'
import { traitsOf, whyNoLines } from '#proto/reading'
import { counted } from '#proto/wording'
import type { DiffRow, Review } from '../state/review.ts'
import { commitLines } from './commits.ts'
import { gap, windowAround, wrap, type Line } from './line.ts'
import { sizeOf } from './lists.ts'

const marks = {
  added: ['A', 'success'],
  modified: ['M', 'attention'],
  deleted: ['D', 'danger'],
  renamed: ['R', 'active'],
} as const
const signs = {
  added: ['+', 'success'],
  deleted: ['-', 'danger'],
  context: [' ', undefined],
} as const

/** The files above, and below them the diff of one. */
export function changeLines(
  colony: Colony,
  review: Review,
  size: { width: number; height: number },
  hasCursor: boolean,
): Line[] {
  const { files, rows, cursor, comments } = review
  const { width, height } = size
  const warnings = colony.conflicts
    .slice(0, 2)
    .map(({ colony: other, paths }): Line => [
      [`≠ Conflicts with ${other ?? colony.target ?? ''} in ${paths.join(', ')}`, 'attention'],
    ])
  if (!review.changes) return [[['Loading…', 'quiet']]]
  const commits = commitLines(colony, review.commits, Math.max(3, Math.floor(height / 5)))
  if (!files.item) return [...commits, [['No file has changed.', 'quiet']]]

  const listHeight = Math.min(files.items.length, Math.max(3, Math.floor(height / 5)))
  const first = windowAround(files.index, files.items.length, listHeight)
  const unsent = comments.length > 0 ? ` · ${counted(comments.length, 'comment')} to send` : ''
  const place = `file ${files.index + 1} of ${files.items.length}${unsent} `
  const head = [
    ...commits,
    ...warnings,
    ...files.items
      .slice(first, first + listHeight)
      .map((file) => fileRow(file, file === files.item)),
    [[`── ${place}${'─'.repeat(Math.max(0, width - place.length - 3))}`, 'quiet']] satisfies Line,
    ...notesOn(files.item).map((note): Line => [[note, 'quiet']]),
  ]

  const room = height - head.length
  const top = windowAround(cursor, rows.length, room)
  const blocks = rows
    .slice(top, top + room)
    .map((row, at) => [
      diffRow(row, hasCursor && top + at === cursor),
      ...review
        .commentsOn(row)
        .flatMap(({ text }) => wrap(text, width, [], ['      ┃ ', 'accent'])),
    ])
  // Comments take rows too, and must not push the cursor out of sight.
  const excess = Math.max(0, blocks.slice(0, cursor - top + 1).flat().length - room)
  return [...head, ...blocks.flat().slice(excess)]
}

function fileRow(file: ChangedFile, isSelected: boolean): Line {
  const { status, path, oldPath } = file
  const [mark, tone] = marks[status]
  const name = oldPath ? `${oldPath} → ${path}` : path
  return [
    [isSelected ? '›' : ' ', 'accent'],
    [`${mark} `, tone],
    [name, isSelected && 'bold'],
    gap,
    ' ',
    ...sizeOf({ ...file, files: file.binary ? 0 : 1 }),
  ]
}

function notesOn(file: ChangedFile): string[] {
  return [traitsOf(file).join(', '), whyNoLines(file) ?? ''].filter(Boolean)
}

function diffRow(row: DiffRow, hasCursor: boolean): Line {
  if (row.kind === 'header') return [[row.text, 'active', hasCursor && 'inverse']]
  const [sign, tone] = signs[row.kind]
  const number = String(row.newLine ?? row.oldLine).padStart(4)
  return [
    [`${number} `, hasCursor ? 'inverse' : 'quiet'],
    [`${sign}${row.text.replace(/\r$/, '')}`, tone, hasCursor && 'bold'],
  ]
}
