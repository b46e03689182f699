import { existsSync } from 'node:fs'
import { readdir } from 'node:fs/promises'
import { join } from 'node:path'
import type { Checkpoint } from '#proto'
import type { SavedState, Workspace } from '../../contracts/machine/index.ts'
import { unlessMissing } from '../../shared/git/index.ts'
import { placesOf, type Store } from '../store/index.ts'
import { takeSnapshot } from './snapshot.ts'

/**
 * A checkpoint is a commit on the base. Its ref's name is the id, and its message the label, with
 * the place in the conversation as a trailer.
 */
export async function saveCheckpoint(
  store: Store,
  workspace: Workspace,
  label: string,
  entryId: number | null = null,
): Promise<Checkpoint> {
  const { base, tree } = await takeSnapshot(store, workspace)
  const seconds = Math.floor(Date.now() / 1000)
  const commit = await store.git
    .with({ GIT_COMMITTER_DATE: `@${seconds} +0000` })
    .text(['commit-tree', '-p', base, tree], `${label}\n\nEntry: ${entryId ?? 'none'}`)
  const id = await nextId(store, workspace)
  await store.keepCheckpoint(workspace, id, commit)
  return { id, createdAt: isoTime(seconds), label, entryId }
}

export async function listCheckpoints(store: Store, workspace: Workspace): Promise<Checkpoint[]> {
  if (!existsSync(store.gitDir)) return []
  const listing = await store.git.text([
    ...['for-each-ref', '--sort=version:refname'],
    '--format=%(refname:lstrip=-1)%00%(committerdate:unix)%00%(contents)%00',
    placesOf(workspace).checkpointRefs,
  ])
  return [...listing.matchAll(/(\d+)\0(\d+)\0([^\0]*)\0/g)].map(
    ([, id = '', seconds, text = '']) => ({
      id,
      createdAt: isoTime(Number(seconds)),
      ...readMessage(text),
    }),
  )
}

export async function findCheckpoint(
  store: Store,
  workspace: Workspace,
  id: string,
): Promise<SavedState | undefined> {
  // Git would take other text for a pattern.
  if (!/^\d+$/.test(id) || !existsSync(store.gitDir)) return undefined
  const ref = `${placesOf(workspace).checkpointRefs}/${id}`
  const found = await store.git.text([
    'for-each-ref',
    '--format=%(parent)%00%(tree)%00%(contents)',
    ref,
  ])
  const [base, tree, message = ''] = found.split('\0')
  return base && tree ? { base, tree, entryId: readMessage(message).entryId } : undefined
}

function readMessage(text: string): Pick<Checkpoint, 'label' | 'entryId'> {
  const [, label = text, entry = 'none'] = /^(.*)\n\nEntry: (\d+|none)$/s.exec(text) ?? []
  return { label, entryId: entry === 'none' ? null : Number(entry) }
}

/** The store never packs the refs that it writes, so each is a file. */
async function nextId(store: Store, workspace: Workspace): Promise<string> {
  const dir = join(store.gitDir, placesOf(workspace).checkpointRefs)
  const ids = ((await unlessMissing(readdir(dir))) ?? []).map(Number).filter(Number.isInteger)
  return String(Math.max(0, ...ids) + 1)
}

const isoTime = (seconds: number) => new Date(seconds * 1000).toISOString()
