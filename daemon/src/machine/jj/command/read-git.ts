import { cpSync, existsSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { findForks } from './forks.ts'
import { fromBytes, linesOf, type Programs } from './programs.ts'

/** The colony's git and files, as far as jj is to show them. */
export interface GitView {
  /** Null on a branch without commits. */
  head: string | null
  /** The full name of the current branch. */
  branch: string | null
  /** The files, with the uncommitted edits. */
  tree: string
  /** The newest ancestors of HEAD that are not the colony's own work. */
  forks: string[]
  /** The current branch, the target, and the refs that were asked for. */
  refs: Record<string, string>
}

export function readGit(programs: Programs, refPatterns: string[]): GitView {
  const { git, settings } = programs
  const ask = (...args: string[]) => git(args, { accept: [1] }) || null
  const head = ask('rev-parse', '--quiet', '--verify', 'HEAD')
  const branch = fromBytes(ask('symbolic-ref', '--quiet', 'HEAD') ?? '') || null
  const target = settings.target === null ? [] : [`refs/heads/${settings.target}`]
  return {
    head,
    branch,
    tree: readFiles(programs),
    forks: head === null ? [] : findForks(programs, head),
    refs: readRefs(programs, [...target, ...(branch === null ? [] : [branch]), ...refPatterns]),
  }
}

/** Git reads the files, so that ignore rules, line endings and LFS count as in `git status`. */
function readFiles({ gitOnFiles, places, settings }: Programs): string {
  const theirs = join(settings.root, '.git/index')
  for (const path of [places.index, `${places.index}.lock`]) rmSync(path, { force: true })
  // By an index's own time, git knows which entries it cannot trust.
  if (existsSync(theirs)) cpSync(theirs, places.index, { preserveTimestamps: true })
  // It ends with 1 after passing over something, such as a nested repository without a commit.
  gitOnFiles(['add', '--all', '--ignore-errors'], { accept: [1] })
  return gitOnFiles(['write-tree'])
}

export function readRefs({ git }: Pick<Programs, 'git'>, patterns: string[]) {
  if (patterns.length === 0) return {}
  const format = '--format=%(objectname) %(refname) %(symref)'
  const listed = linesOf(fromBytes(git(['for-each-ref', format, ...patterns])))
  // To git, the pattern `refs/heads/fix` also stands for `refs/heads/fix/typo`.
  const isMeant = (name: string) =>
    patterns.some((pattern) =>
      pattern.endsWith('/') ? name.startsWith(pattern) : name === pattern,
    )
  return Object.fromEntries(
    listed
      .map((line) => line.split(' '))
      .flatMap(([id = '', name = '', symref]) =>
        symref || !isMeant(name) ? [] : [[name, id] as const],
      ),
  )
}
