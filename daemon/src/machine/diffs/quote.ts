import { ColonyError, type LineComment } from '#proto'
import type { Trees } from '../../contracts/machine/index.ts'
import type { Store } from '../store/index.ts'
import { recallEntries } from './changes.ts'
import { cutLine } from './rules/hunks.ts'
import { tidyPath } from './rules/paths.ts'

/** Finds a line on one side of a diff. The file need not have changed. */
export async function quoteLine(
  store: Store,
  trees: Trees,
  { side, line, ...place }: Pick<LineComment, 'path' | 'side' | 'line'>,
): Promise<Pick<LineComment, 'path' | 'quote'>> {
  const path = tidyPath(place.path)
  const isOld = side === 'old'
  const entry = (await recallEntries(store, trees)).find(
    ({ file }) => file.path === path || (isOld && file.oldPath === path),
  )
  const object =
    entry?.[isOld ? 'oldObject' : 'newObject'] ?? `${isOld ? trees.fromTree : trees.toTree}:${path}`
  const { exitCode, stdout: content } = await store.git.attempt(['cat-file', 'blob', object])
  if (exitCode !== 0) {
    const isDeleted = entry?.file.status === 'deleted'
    throw new ColonyError(
      'not_found',
      `There is no file ${path} on the ${side} side of the diff.`,
      {
        hint: isDeleted
          ? 'It was deleted. Add --old to comment on its old lines.'
          : 'Write the path from the top of the repository, as colony diff NAME --stat does.',
      },
    )
  }
  if (entry?.file.binary ?? content.includes(0)) {
    throw new ColonyError('invalid_request', `${path} is binary, so it has no lines.`, {
      hint: 'Say it in the message: colony review NAME --message TEXT',
    })
  }
  const lines = content.toString().split(/\r?\n/)
  if (lines.at(-1) === '') lines.pop()
  const quote = lines[line - 1]
  if (quote === undefined) {
    throw new ColonyError(
      'not_found',
      `${path} has no line ${line} on the ${side} side of the diff.`,
      {
        hint: lines.length > 0 ? `Its last line is ${lines.length}.` : 'The file is empty.',
      },
    )
  }
  return { path: entry?.file.path ?? path, quote: cutLine(quote).replaceAll('\0', '') }
}
