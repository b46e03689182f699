import type { Change } from '../../contracts/machine/index.ts'
import type { Git } from '../../shared/git/index.ts'
import { changesIn } from '../store/index.ts'
import { readAgentIndex } from './scan.ts'

const maxCommits = 2000

/**
 * Which of the user's commits a workspace's files are based on, when only its index is left to tell.
 * From too early a one, what a sync brought would be the colony's work. From too late a one, a merge
 * would undo the user's. `start` is where the colony began, if the user has that commit.
 */
export async function guessBase(
  user: Git,
  root: string,
  { start, tip }: { start: string | undefined; tip: string },
): Promise<string> {
  const staged = await readAgentIndex(user, root, ['--stage'])
  if (!staged) return start ?? tip
  const entries = new Map(
    staged.map((row) => [row.slice(row.indexOf('\t') + 1), row.split(' ', 2).join(' ')]),
  )
  let best = { commit: start, matches: start === undefined ? -Infinity : 0 }
  let matches = 0
  /** The paths that the index has as they were before one of the commits so far. */
  const behind = new Set<string>()
  for (const { commit, changes } of await readLog(user, start, tip)) {
    for (const { path, before, after } of changes) {
      const entry = entries.get(path) ?? null
      matches += Number(entry === after) - Number(entry === before)
      if (entry === before) behind.add(path)
      if (entry === after) behind.delete(path)
    }
    // Without a start, the colony's own deletions and reverts would look like that too.
    const isPossible = start === undefined || behind.size === 0
    if (isPossible && matches > best.matches) best = { commit, matches }
  }
  return best.commit ?? tip
}

/** Oldest first. */
async function readLog(git: Git, start: string | undefined, tip: string) {
  const records = await git.records([
    ...['log', '--reverse', '--first-parent', '--diff-merges=first-parent', '--root'],
    ...['--format=%H', '--raw', '-z', '--no-abbrev', '--no-renames', '--no-show-signature'],
    ...(start === undefined ? [`--max-count=${maxCommits}`, tip] : [`${start}..${tip}`]),
    '--',
  ])
  const log: { commit: string; changes: Change[] }[] = []
  const fields = records.values()
  for (const field of fields) {
    const text = field.trim()
    if (!text.startsWith(':')) log.push({ commit: text, changes: [] })
    else log.at(-1)?.changes.push(...changesIn([text, fields.next().value ?? '']))
  }
  return log
}
