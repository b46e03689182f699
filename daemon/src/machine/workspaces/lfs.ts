import { randomUUID } from 'node:crypto'
import { constants, existsSync } from 'node:fs'
import { copyFile, lstat, mkdir, readFile, rename } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import { ColonyError } from '#proto'
import {
  bytePath,
  joinRecords,
  readablePath,
  remove,
  unlessMissing,
  type Git,
  type UserSettings,
} from '../../shared/git/index.ts'
import type { Store, Workspace } from '../store/index.ts'
import type { IndexEntry } from './index-file.ts'

const maxPointerBytes = 1024
const pointers = /^version https:\/\/\S+\n(?:ext-.*\n)*oid sha256:([0-9a-f]{64})$/gm

/** Makes a checkout write pointers, since the store has no LFS objects for it yet. */
export const withoutLfs = ['-c', 'filter.lfs.process=', '-c', 'filter.lfs.required=false']

/**
 * Swaps the pointers that were just checked out for their content, which comes from the user's
 * LFS store and never from a server. Tells whether it wrote the index.
 */
export async function fillLfsFiles(
  git: Git,
  store: Store,
  workspace: Workspace,
  entries: IndexEntry[],
  settings: UserSettings,
): Promise<boolean> {
  const { lfsDir, isSparse } = settings
  if (lfsDir === undefined || !(await mentionsLfs(workspace, entries, settings))) return false
  const paths = []
  for (const path of await git.records(['ls-files', '-z', '--', ':(attr:filter=lfs)'])) {
    const id = await readPointer(bytePath(workspace.path, path))
    if (id === undefined) continue
    const theirs = bytePath(workspace.checkout, path)
    if (await copyObject(id, lfsDir, store.lfsDir)) paths.push(path)
    else if (existsSync(theirs) ? (await readPointer(theirs)) !== id : !isSparse) {
      const file = readablePath(path)
      throw new ColonyError(
        'unsupported',
        `The content of the LFS file ${file} has not been downloaded.`,
        {
          hint: `Run git lfs fetch in ${workspace.checkout} for the revision that you start from, then spawn again.`,
        },
      )
    }
  }
  if (paths.length === 0) return false
  for (const path of paths) await remove(bytePath(workspace.path, path))
  await git.bytes(['checkout-index', '--index', '-z', '--stdin'], joinRecords(paths))
  return true
}

/** Copies between LFS stores the content of those of the store's blobs that are pointers. */
export async function copyLfsObjects(store: Store, blobs: string[], from: string, to: string) {
  if (blobs.length === 0 || !existsSync(from)) return
  const lines = (ids: string[]) => ids.map((id) => `${id}\n`).join('')
  const sizes = await store.git.text(['cat-file', '--batch-check=%(objectsize)'], lines(blobs))
  const isSmall = sizes.split('\n').map((size) => Number(size) < maxPointerBytes)
  const small = blobs.filter((_, at) => isSmall[at])
  const contents = await store.git.text(['cat-file', '--batch'], lines(small))
  for (const [, id = ''] of contents.matchAll(pointers)) await copyObject(id, from, to)
}

/** Spares a repository without LFS the process that would say so. */
async function mentionsLfs(
  { path: root }: Workspace,
  entries: IndexEntry[],
  settings: UserSettings,
) {
  const files = entries
    .filter(
      ({ kind, path }) =>
        kind !== 'symlink' && kind !== 'submodule' && path.includes('.gitattributes'),
    )
    .map(({ path }) => readFile(join(root, path.toString())))
  const texts = [settings.globalAttributes, settings.localAttributes, ...(await Promise.all(files))]
  return texts.some((text) => text.includes('filter=lfs'))
}

async function readPointer(path: Buffer): Promise<string | undefined> {
  const stats = await unlessMissing(lstat(path))
  if (!stats?.isFile() || stats.size >= maxPointerBytes) return undefined
  return [...(await readFile(path, 'utf8')).replaceAll('\r', '').matchAll(pointers)][0]?.[1]
}

/** False if neither LFS store has the object. */
async function copyObject(id: string, from: string, to: string): Promise<boolean> {
  const within = (dir: string) => join(dir, 'objects', id.slice(0, 2), id.slice(2, 4), id)
  if (existsSync(within(to))) return true
  if (!existsSync(within(from))) return false
  const draft = join(to, 'tmp', randomUUID())
  for (const path of [draft, within(to)]) await mkdir(dirname(path), { recursive: true })
  await copyFile(within(from), draft, constants.COPYFILE_FICLONE)
  await rename(draft, within(to))
  return true
}
