import { closeSync, constants, fstatSync, openSync, readFileSync, realpathSync } from 'node:fs'
import { lstat } from 'node:fs/promises'
import { join } from 'node:path'
import { setTimeout as delay } from 'node:timers/promises'
import { objectIn, unlessMissing, writeAtomically } from '../../shared/git/index.ts'
import { staysWithin } from '../dependencies/index.ts'

const lockTimeoutMs = 3000

export interface Head {
  /** Missing on a branch that has no commit yet. */
  commit: string | undefined
  branch: string | null
}

/** Nothing if the workspace has no `.git` of the usual kind any more. */
export function readHead(root: string): Head | undefined {
  const text = readGitFile(root, 'HEAD') ?? ''
  const commit = objectIn(text)
  if (commit) return { commit, branch: null }
  const branch = /^ref: refs\/heads\/(.+)\n?$/.exec(text)?.[1]
  // A repository with reftables has this name in place of a branch.
  if (!branch || branch === '.invalid' || branch.split('/').includes('..')) return undefined
  return { commit: readRef(root, `refs/heads/${branch}`), branch }
}

export function readRef(root: string, name: string): string | undefined {
  const loose = readGitFile(root, name)
  if (loose !== undefined) return objectIn(loose)
  const packed = `${readGitFile(root, 'packed-refs') ?? ''}\n`
  const end = packed.indexOf(` ${name}\n`)
  return end < 0 ? undefined : objectIn(packed.slice(packed.lastIndexOf('\n', end) + 1, end))
}

/** A file of the workspace's `.git`, unless a link, a pipe or nothing is in its place. */
export function readGitFile(
  root: string,
  name: string,
  encoding: BufferEncoding = 'utf8',
): string | undefined {
  let file
  try {
    const path = join(realpathSync.native(root), '.git', name)
    if (realpathSync.native(path) !== path) return undefined
    file = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK)
    return fstatSync(file).isFile() ? readFileSync(file, encoding) : undefined
  } catch (error) {
    const { code = '' } = error as NodeJS.ErrnoException
    if (['ENOENT', 'ENOTDIR', 'ELOOP', 'ENXIO'].includes(code)) return undefined
    throw error
  } finally {
    if (file !== undefined) closeSync(file)
  }
}

/** Waits a moment for a git command that is writing the files. False if its lock is still there. */
export async function awaitIdleGit(root: string): Promise<boolean> {
  const lock = join(root, '.git/index.lock')
  for (;;) {
    const stats = await unlessMissing(lstat(lock))
    if (!stats) return true
    if (Math.abs(Date.now() - stats.mtimeMs) > lockTimeoutMs) return false
    await delay(20)
  }
}

export async function writeGitFile(
  root: string,
  name: string,
  content: string | Buffer,
): Promise<void> {
  if (!(await staysWithin(root, join('.git', name))))
    throw new Error(`.git/${name} is behind a link.`)
  await writeAtomically(join(root, '.git', name), content)
}

/** Keeps a commit that no branch has any more. */
export function keepCommit(root: string, commit: string): Promise<void> {
  return writeGitFile(root, `refs/colony/before/${commit}`, `${commit}\n`)
}
