import { existsSync } from 'node:fs'
import { readdir } from 'node:fs/promises'
import { join } from 'node:path'
import type { Checkpoint } from '#proto'
import type { CheckpointFacts, Line, SavedState, Workspace } from '../../contracts/machine/index.ts'
import { unlessMissing } from '../../shared/git/index.ts'
import { headersOf, ownBranchOf, parseCommit, type LineScope } from '../line/index.ts'
import { placesOf, type Store } from '../store/index.ts'

/** What a checkpoint has in a header of its commit. Those of release 0.1 have none. */
type Extras = Partial<Pick<SavedState, 'base' | 'branch' | 'task' | 'operation'>>

/**
 * A checkpoint is a commit of the files on top of HEAD, with the base as a second
 * parent. Its ref's name is the id, and its message the label, with the place in the
 * conversation as a trailer.
 */
export async function saveCheckpoint(
  scope: LineScope,
  { head, branch, base, tree, operation }: Line,
  label: string,
  { entryId, task }: CheckpointFacts = { entryId: null, task: null },
): Promise<Checkpoint> {
  const { store, workspace } = scope
  const seconds = Math.floor(Date.now() / 1000)
  // The colony's own branch goes unnamed, so that a rename or a fork finds its own.
  const extras: Extras = {
    base,
    task,
    operation,
    branch: branch === ownBranchOf(scope) ? undefined : branch,
  }
  const text = [
    `tree ${tree}`,
    ...[...new Set([head, base])].map((id) => `parent ${id}`),
    ...['author', 'committer'].map((role) => `${role} Colony <colony@localhost> ${seconds} +0000`),
    `colony ${JSON.stringify(extras)}`,
    `\n${label.replaceAll('\0', '')}\n\nEntry: ${entryId ?? 'none'}`,
  ].join('\n')
  const commit = await store.git.text(['hash-object', '-w', '-t', 'commit', '--stdin'], text)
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
  // Git would take other text for a revision.
  if (!/^\d+$/.test(id) || !existsSync(store.gitDir)) return undefined
  const text = await store.git.ask([
    'cat-file',
    'commit',
    `${placesOf(workspace).checkpointRefs}/${id}`,
  ])
  if (text === undefined) return undefined
  const commit = parseCommit(id, text)
  const [head = '', tree = '', json = '{}'] = ['parent', 'tree', 'colony'].map(
    (name) => headersOf(commit, name)[0],
  )
  const { base = head, branch, task = null, operation } = JSON.parse(json) as Extras
  return { head, branch, base, tree, task, operation, entryId: readMessage(commit.body).entryId }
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
