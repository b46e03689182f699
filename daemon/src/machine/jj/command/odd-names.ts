import { isUtf8 } from 'node:buffer'
import { dirname } from 'node:path'
import { linesOf, recordsOf, type Programs } from './programs.ts'
import type { GitView } from './read-git.ts'

const isOdd = (text: string) => !isUtf8(Buffer.from(text, 'latin1'))

/**
 * jj cannot read a folder that holds a name which is not UTF-8. In the stack, each such folder
 * gets a replacement without the name (git-replace(1)). Tells whether there was one.
 */
export function hideOddNames(programs: Programs, { forks }: GitView, workingCopy: string): boolean {
  const { gitOnFiles, gitOnMirror } = programs
  const stack = [workingCopy, '--not', ...forks]
  const changed = ['log', '-z', '--format=', '--name-only', '--no-renames', ...stack]
  if (!isOdd(gitOnFiles(['ls-files', '-z'])) && !isOdd(gitOnMirror(changed))) return false

  const folders = [...linesOf(gitOnMirror(['rev-list', ...stack])), ...forks].flatMap((commit) =>
    listFoldersWithOddNames(programs, commit),
  )
  for (const tree of new Set(folders)) {
    const entries = recordsOf(gitOnMirror(['ls-tree', '-z', tree])).filter((entry) => !isOdd(entry))
    const input = entries.map((entry) => `${entry}\0`).join('')
    const replacement = gitOnMirror(['mktree', '-z'], { input })
    gitOnMirror(['update-ref', `refs/replace/${tree}`, replacement])
  }
  return true
}

function listFoldersWithOddNames({ gitOnMirror }: Programs, commit: string): string[] {
  const ids = new Map([['.', gitOnMirror(['rev-parse', `${commit}^{tree}`])]])
  for (const entry of recordsOf(gitOnMirror(['ls-tree', '-r', '-t', '-z', commit]))) {
    ids.set(entry.slice(entry.indexOf('\t') + 1), entry.split(/[ \t]/)[2] ?? '')
  }
  return [...ids.keys()]
    .filter((path) => isOdd(path) && !isOdd(dirname(path)))
    .flatMap((path) => ids.get(dirname(path)) ?? [])
}
