import { constants } from 'node:fs'
import { copyFile, lstat, mkdir, readlink, symlink } from 'node:fs/promises'
import { dirname } from 'node:path'
import { ColonyError } from '#proto'
import {
  bytePath,
  entryKind,
  findOrigin,
  Git,
  hiddenGitDir,
  readablePath,
  remove,
  withEmptyIndex,
  type Origin,
} from '../../shared/git/index.ts'
import type { Environment } from '../../shared/system/index.ts'
import { submodulesIn } from './scan.ts'

/** The paths at which the user's checkout differs from its commit, outside submodules. */
export async function listUncommitted(environment: Environment, origin: Origin): Promise<string[]> {
  const { checkout, commit } = origin
  const git = Git.asUser(environment, checkout)
  const isJjOnly = hiddenGitDir(checkout) !== undefined
  const head = isJjOnly
    ? (await findOrigin(environment, checkout, undefined)).commit
    : await git.ask(['rev-parse', '--verify', 'HEAD'])
  if (head !== commit) {
    throw new ColonyError(
      'invalid_request',
      'Your uncommitted changes belong to another commit than the one this colony starts from.',
      { hint: 'Spawn it without --from, or without --with-changes.' },
    )
  }
  const paths = new Set(await (isJjOnly ? compareFiles(git, commit) : readStatus(git)))
  if (paths.has('.gitmodules')) await assertSameSubmodules(git, commit)
  // A closing slash marks a repository of its own.
  return [...paths].filter((path) => !path.endsWith('/') && !path.startsWith('.jj/'))
}

export async function mirrorPaths(from: string, to: string, paths: string[]): Promise<void> {
  // All removals come first, since a file may have become a folder, or the reverse.
  for (const path of paths) {
    if ((await entryKind(to, path)) !== 'none') await remove(bytePath(to, path))
  }
  for (const path of paths) {
    if ((await entryKind(from, path)) !== 'file') continue
    const [source, target] = [bytePath(from, path), bytePath(to, path)]
    await mkdir(bytePath(to, dirname(path)), { recursive: true })
    const isLink = (await lstat(source)).isSymbolicLink()
    if (isLink) await symlink(await readlink(source, 'buffer'), target)
    else await copyFile(source, target, constants.COPYFILE_FICLONE)
  }
}

async function readStatus(git: Git): Promise<string[]> {
  const entries = await git.records([
    ...['status', '--porcelain', '-z', '--no-renames'],
    ...['--untracked-files=all', '--ignore-submodules=all'],
  ])
  return entries.map((entry) => entry.slice('XY '.length))
}

/** For a checkout that has no index. */
function compareFiles(git: Git, commit: string): Promise<string[]> {
  return withEmptyIndex(git, async (index) => {
    await index.bytes(['read-tree', commit])
    return index.records([
      'ls-files',
      '-z',
      '--modified',
      '--others',
      '--exclude-standard',
      '-x',
      '.jj',
    ])
  })
}

async function assertSameSubmodules(git: Git, commit: string): Promise<void> {
  const staged = submodulesIn(await git.records(['ls-files', '-z', '--stage']))
  const committed = submodulesIn(await git.records(['ls-tree', '-z', '-r', commit]))
  const path = [...staged.keys(), ...committed.keys()].find(
    (path) => staged.has(path) !== committed.has(path),
  )
  if (path === undefined) return
  throw new ColonyError(
    'unsupported',
    `Adding or removing the submodule ${readablePath(path)} is not committed yet.`,
    {
      hint: 'Commit that first, or spawn without --with-changes.',
    },
  )
}
