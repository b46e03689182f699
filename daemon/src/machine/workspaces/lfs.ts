import { constants, existsSync } from 'node:fs'
import { copyFile, lstat, readFile } from 'node:fs/promises'
import { ColonyError } from '#proto'
import type { Workspace } from '../../contracts/machine/index.ts'
import {
  addLfsObject,
  bytePath,
  joinRecords,
  lfsObjectPath,
  readablePath,
  remove,
  unlessMissing,
  type Git,
  type UserSettings,
} from '../../shared/git/index.ts'
import type { Store } from '../store/index.ts'
import type { IndexEntry } from './index-file.ts'

const maxPointerBytes = 1024
const pointers = /^version https:\/\/\S+\n(?:ext-.*\n)*oid sha256:([0-9a-f]{64})$/gm

/** Makes a checkout write pointers, since the store has no LFS objects for it yet. */
export const withoutLfs = ['-c', 'filter.lfs.process=', '-c', 'filter.lfs.required=false']

/**
 * Swaps the pointers that were just checked out for their content, which comes from the user's
 * LFS folder and never from a server. Tells whether it wrote the index.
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
    .map(({ path }) => readFile(bytePath(root, path.toString('latin1'))))
  const texts = [settings.globalAttributes, settings.localAttributes, ...(await Promise.all(files))]
  return texts.some((text) => text.includes('filter=lfs'))
}

async function readPointer(path: Buffer): Promise<string | undefined> {
  const stats = await unlessMissing(lstat(path))
  if (!stats?.isFile() || stats.size >= maxPointerBytes) return undefined
  return [...(await readFile(path, 'utf8')).replaceAll('\r', '').matchAll(pointers)][0]?.[1]
}

/** Copies from the user's LFS folder the content of those of the store's blobs that are pointers. */
export async function takeLfsObjects(store: Store, blobs: string[], userLfsDir: string) {
  if (!existsSync(userLfsDir)) return
  for (const id of await readPointers(store, blobs)) await copyObject(id, userLfsDir, store.lfsDir)
}

/** The objects that the store has for those of its blobs that are pointers. */
export async function listLfsObjects(store: Store, blobs: string[]): Promise<string[]> {
  if (!existsSync(store.lfsDir)) return []
  const ids = await readPointers(store, blobs)
  return ids.filter((id) => existsSync(lfsObjectPath(store.lfsDir, id)))
}

async function readPointers({ git }: Store, blobs: string[]): Promise<string[]> {
  if (blobs.length === 0) return []
  const lines = (ids: string[]) => ids.map((id) => `${id}\n`).join('')
  const sizes = await git.text(['cat-file', '--batch-check=%(objectsize)'], lines(blobs))
  const isSmall = sizes.split('\n').map((size) => Number(size) < maxPointerBytes)
  const small = blobs.filter((_, at) => isSmall[at])
  const contents = await git.text(['cat-file', '--batch'], lines(small))
  return [...contents.matchAll(pointers)].map(([, id = '']) => id)
}

/** False if neither LFS folder has the object. */
async function copyObject(id: string, from: string, to: string): Promise<boolean> {
  const source = lfsObjectPath(from, id)
  if (!existsSync(source)) return existsSync(lfsObjectPath(to, id))
  await addLfsObject(to, id, (draft) => copyFile(source, draft, constants.COPYFILE_FICLONE))
  return true
}
