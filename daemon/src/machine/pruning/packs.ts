import { mkdir, readdir, readFile, rename, stat, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { idsIn, objectIn, remove, unlessMissing } from '../../shared/git/index.ts'
import type { Store } from '../store/index.ts'

const minLooseBytes = 16 * 1024 * 1024

/** The objects that are loose or in one of our packs, and the files that hold them. */
export interface OwnObjects {
  ids: Set<string>
  loose: string[]
  /** By name, without an extension. */
  packs: string[]
}

/**
 * Each snapshot of a changed file is a whole new copy. This packs them as deltas once there are
 * enough. Every object stays, so it needs no lock.
 */
export async function packWhenDue(store: Store): Promise<void> {
  const isDue = async () => {
    const { looseBytes, packedBytes } = await measureOwn(store)
    // Each round writes our pack again, so a large one waits for more.
    return looseBytes >= Math.max(minLooseBytes, packedBytes / 4)
  }
  if (!(await isDue())) return
  await store.inUse.repacking.run(async () => {
    if (!(await isDue())) return
    const own = await listOwnObjects(store)
    await deleteOld(store, own, [await writePack(store, [...own.ids])])
  })
}

export async function measureOwn(store: Store) {
  const counts = await store.git.text(['count-objects', '-v'])
  let packedBytes = 0
  for (const name of await listFolder(marksDir(store)))
    packedBytes += (await unlessMissing(stat(join(packDir(store), `${name}.pack`))))?.size ?? 0
  return { looseBytes: 1024 * Number(/^size: (\d+)/m.exec(counts)?.[1]), packedBytes }
}

export async function listOwnObjects(store: Store): Promise<OwnObjects> {
  const objects = join(store.gitDir, 'objects')
  const own: OwnObjects = { ids: new Set(), loose: [], packs: await listFolder(marksDir(store)) }
  for (const folder of (await readdir(objects)).filter((name) => name.length === 2)) {
    for (const name of await listFolder(join(objects, folder))) {
      if (!objectIn(folder + name)) continue
      own.ids.add(folder + name)
      own.loose.push(join(objects, folder, name))
    }
  }
  for (const name of own.packs) {
    const index = await unlessMissing(readFile(join(packDir(store), `${name}.idx`)))
    for (const id of index ? idsIn(await store.git.text(['show-index'], index)) : [])
      own.ids.add(id)
  }
  return own
}

/** Each line is an id, perhaps with a path that helps to find deltas. Gives the pack's name. */
export async function writePack(store: Store, lines: string[]): Promise<string | undefined> {
  if (lines.length === 0) return undefined
  const draft = join(store.gitDir, 'repacking')
  await remove(draft)
  await Promise.all([draft, marksDir(store)].map((dir) => mkdir(dir, { recursive: true })))
  const options = [
    '-q',
    '--delta-base-offset',
    '--compression=1',
    '--threads=1',
    '--window-memory=256m',
  ]
  const input = `${lines.join('\n')}\n`
  const name = `pack-${await store.git.text(['pack-objects', ...options, join(draft, 'pack')], input)}`
  await writeFile(join(marksDir(store), name), '')
  // Git finds a pack by its index.
  for (const file of [`${name}.pack`, `${name}.idx`])
    await rename(join(draft, file), join(packDir(store), file))
  await remove(draft)
  return name
}

/** Only once all that is needed of them is in the packs `kept`. */
export async function deleteOld(store: Store, old: OwnObjects, kept: (string | undefined)[]) {
  for (const name of old.packs.filter((one) => !kept.includes(one))) {
    for (const file of [`${name}.idx`, `${name}.pack`]) await remove(join(packDir(store), file))
    await remove(join(marksDir(store), name))
  }
  for (const path of old.loose) await remove(path)
}

/** Deletes what a git that was killed had begun to write. */
export async function deleteDrafts(store: Store, maxAgeMs: number): Promise<void> {
  const objects = join(store.gitDir, 'objects')
  for (const folder of await readdir(objects)) {
    for (const name of await listFolder(join(objects, folder))) {
      const path = join(objects, folder, name)
      const stats = name.startsWith('tmp_') ? await unlessMissing(stat(path)) : undefined
      if (stats && Date.now() - stats.mtimeMs > maxAgeMs) await remove(path)
    }
  }
}

const packDir = ({ gitDir }: Store) => join(gitDir, 'objects/pack')
/** Has an empty file for each pack that was written here. */
const marksDir = ({ gitDir }: Store) => join(gitDir, 'own-packs')
const listFolder = async (dir: string) => (await unlessMissing(readdir(dir))) ?? []
