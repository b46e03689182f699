import type { SyncConflict } from '#proto'
import type { Labels, Snapshot } from '../../contracts/machine/index.ts'
import {
  joinRecords,
  readablePath,
  splitRecords,
  toolFailure,
  withEmptyIndex,
  type Git,
} from '../../shared/git/index.ts'
import {
  deleted,
  markersIn,
  movedAside,
  renamedApart,
  unmergeable,
} from './rules/conflict-wording.ts'

/** A conflicted path's versions, each as `MODE OBJECT`. */
type Versions = Partial<Record<'base' | keyof Labels, string>>

const stages = { '1': 'base', '2': 'target', '3': 'colony' } as const
const sideNames = ['target', 'colony'] as const

/** The snapshot's changes on top of the commit `tip`, with conflicts that a person can read. */
export async function rebaseTree(git: Git, snapshot: Snapshot, tip: string, labels: Labels) {
  // From the base, only the colony's own changes count, even if the branch has been rewritten.
  const hang = (tree: string) => git.text(['commit-tree', '-p', snapshot.base, `${tree}^{tree}`])
  const ids = { target: await hang(tip), colony: await hang(snapshot.tree) }
  const merge = ['merge-tree', '--write-tree', '-z', '--no-messages', ids.target, ids.colony]
  const { stdout, stderr } = await git.attempt(merge)
  const [tree, ...records] = splitRecords(stdout)
  if (tree === undefined) throw toolFailure('git', stderr)
  if (records.length === 0) return { tree, conflicts: [] }

  return withEmptyIndex(git, async (index) => {
    await index.bytes(['read-tree', tree])
    const conflicts = await relabel(index, versionsByPath(records), ids, labels)
    return { tree: await index.text(['write-tree']), conflicts }
  })
}

function versionsByPath(records: string[]): Map<string, Versions> {
  const paths = new Map<string, Versions>()
  for (const record of records) {
    const [, entry, stage, path = ''] = /^(\S+ \S+) (\d)\t(.*)$/s.exec(record) ?? []
    paths.set(path, { ...paths.get(path), [stages[stage as keyof typeof stages]]: entry })
  }
  return paths
}

/** Git names each side by its commit id, in markers and in the files that it moves aside. */
async function relabel(index: Git, paths: Map<string, Versions>, ids: Labels, labels: Labels) {
  const listing = await index.records(['ls-files', '-z', '--stage'])
  const merged = versionsOfMerge(listing)
  const put = (entry: string, path: string) =>
    index.bytes(['update-index', '-z', '--index-info'], joinRecords([`${entry}\t${path}`]))
  const conflicts = new Map<string, SyncConflict>()
  const report = (conflict: SyncConflict) => conflicts.set(conflict.path, conflict)

  for (const [path, versions] of paths) {
    const name = readablePath(path)
    const entry = merged.get(path)
    const marked = entry && (await withLabels(index, entry, ids, labels))
    const owner = sideNames.find((side) => path.endsWith(`~${ids[side]}`))
    if (owner && entry) {
      const original = path.slice(0, path.lastIndexOf('~'))
      let aside = `${original}~${asBytes(labels[owner].replaceAll('/', '_'))}`
      while ([...merged.keys()].some((other) => `${other}/`.startsWith(`${aside}/`))) aside += '_'
      await put(`0 ${ids.target}`, path)
      await put(marked ?? entry, aside)
      report(movedAside(readablePath(original), labels[owner], readablePath(aside)))
    } else if (marked) {
      await put(marked, path)
      report(markersIn(name))
    } else if (versions.target && versions.colony) {
      await put(versions.colony, path)
      report(unmergeable(name, labels))
    } else if (versions.target) report(deleted(name, labels.target, labels.colony))
    else if (versions.colony) report(deleted(name, labels.colony, labels.target))
    else report(renamedApart(name))
  }
  return [...conflicts.values()]
}

function versionsOfMerge(listing: string[]): Map<string, string> {
  return new Map(
    listing.map((record) => {
      const tab = record.indexOf('\t')
      return [record.slice(tab + 1), record.slice(0, tab - ' 0'.length)]
    }),
  )
}

/** Undefined if the entry has no markers. */
async function withLabels(git: Git, entry: string, ids: Labels, labels: Labels) {
  const [mode = '', blob = ''] = entry.split(' ')
  if (!mode.startsWith('100')) return undefined
  let text = (await git.bytes(['cat-file', 'blob', blob])).toString('latin1')
  if (!text.includes(ids.target)) return undefined
  for (const side of sideNames) text = text.replaceAll(ids[side], () => asBytes(labels[side]))
  const content = Buffer.from(text, 'latin1')
  return `${mode} ${await git.text(['hash-object', '-w', '--stdin'], content)}`
}

/** As git's output is read: one character for each byte. */
const asBytes = (text: string) => Buffer.from(text).toString('latin1')
