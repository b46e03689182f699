import { isUtf8 } from 'node:buffer'
import type { Labels, Line, OwnCommit, Snapshot } from '../../contracts/machine/index.ts'
import { commitTree, type Git } from '../../shared/git/index.ts'
import { mergeTrees, rebaseTree, treeOf } from '../store/index.ts'
import { mergeBases } from './ancestry.ts'
import {
  changeIdOf,
  headersOf,
  parseCommit,
  rewritten,
  type RawCommit,
} from './rules/raw-commit.ts'

export type Range = Pick<Line, 'fork' | 'head'>

/** The commits of a range, each after its parents. */
export async function readCommits(
  git: Git,
  { fork, head }: Range,
): Promise<(OwnCommit & { raw: RawCommit })[]> {
  if (fork === head) return []
  const ids = await git.text(['rev-list', '--reverse', '--topo-order', head, `^${fork}`])
  if (ids === '') return []
  const raws = parseBatch((await git.bytes(['cat-file', '--batch'], `${ids}\n`)).toString('latin1'))
  const own = new Set(raws.map(({ id }) => id))
  const growsFromFork = raws.every((raw) =>
    headersOf(raw, 'parent').every((id) => id === fork || own.has(id)),
  )
  const commits = []
  for (const raw of raws) {
    const base = growsFromFork ? fork : ((await mergeBases(git, raw.id, [fork]))[0] ?? fork)
    commits.push({ ...describe(raw), base, raw })
  }
  return commits
}

export async function listCommits(git: Git, range: Range): Promise<OwnCommit[]> {
  return (await readCommits(git, range)).map(({ raw, ...commit }) => commit)
}

/** The line's own commits and edits on top of `tip`. */
export async function rebaseLine(git: Git, line: Line, tip: string, labels: Labels) {
  const treeOn = async (snapshot: Snapshot) => (await rebaseTree(git, snapshot, tip, labels)).tree
  const head = await replay(git, line, tip, treeOn, { dropsEmptied: true })
  const { tree, conflicts } = await rebaseTree(git, line, tip, labels)
  return { to: { head, branch: line.branch, tree }, conflicts }
}

/** Gives commits another parent while the files stay as they are, so a conflict needs no markers. */
export function reparent(git: Git, range: Range, onto: string): Promise<string> {
  return replay(git, range, onto, async ({ base, tree }) => {
    const merged = await mergeTrees(git, base, onto, tree)
    return merged.conflicts.length > 0 ? tree : merged.tree
  })
}

export async function commitWork(git: Git, { head, tree }: Line, name: string): Promise<string> {
  if (tree === (await treeOf(git, head))) return head
  // With the date of the commit below, the same work gives the same commit.
  const date = await git.text(['log', '-1', '--format=%cd', '--date=raw', head])
  const message = `Uncommitted work of ${name}\n`
  return commitTree(git, { tree, parents: [head], message, author: { date }, committer: { date } })
}

/**
 * Writes each commit again, with all the changes up to it on top of `onto`, and gives the last. A
 * merge among the colony's own branches stays one. A merge of the target becomes a plain commit,
 * if anything is left of it.
 */
async function replay(
  git: Git,
  range: Range,
  onto: string,
  treeOn: (snapshot: Snapshot) => Promise<string>,
  { dropsEmptied = false } = {},
): Promise<string> {
  if (onto === range.fork) return range.head
  const start = { id: onto, tree: await treeOf(git, onto) }
  const copies = new Map<string, typeof start>()
  for (const commit of await readCommits(git, range)) {
    const tree = await treeOn(commit)
    const own = new Set(
      commit.parents.flatMap((id) => copies.get(id) ?? []).filter((copy) => copy !== start),
    )
    const [parent = start, ...others] = own
    const isMerge = commit.parents.length > 1
    const differsFrom = async (id = commit.base) => commit.tree !== (await treeOf(git, id))
    if (dropsEmptied && tree === start.tree && (await differsFrom(commit.base))) {
      // The target has all the work up to here, as after a squash.
      copies.set(commit.id, start)
    } else if (
      others.length === 0 &&
      tree === parent.tree &&
      (isMerge || (dropsEmptied && (await differsFrom(commit.parents[0]))))
    ) {
      copies.set(commit.id, parent)
    } else {
      const text = rewritten(
        commit.raw,
        tree,
        [parent, ...others].map(({ id }) => id),
      )
      const id = await git.text(
        ['hash-object', '-w', '--literally', '-t', 'commit', '--stdin'],
        Buffer.from(text, 'latin1'),
      )
      copies.set(commit.id, { id, tree })
    }
  }
  return copies.get(range.head)?.id ?? onto
}

function describe(raw: RawCommit) {
  const decode = (text: string) => {
    const bytes = Buffer.from(text, 'latin1')
    return isUtf8(bytes) ? bytes.toString() : text
  }
  const [, name = '', email = '', date = ''] =
    /^(.*?) ?<(.*)> (.*)$/s.exec(decode(headersOf(raw, 'author')[0] ?? '')) ?? []
  return {
    id: raw.id,
    changeId: changeIdOf(raw),
    parents: headersOf(raw, 'parent'),
    tree: headersOf(raw, 'tree')[0] ?? '',
    message: decode(raw.body),
    author: { name, email, date: `@${date}` },
  }
}

function parseBatch(output: string): RawCommit[] {
  const commits = []
  for (let at = 0; at < output.length;) {
    const start = output.indexOf('\n', at) + 1
    const [id = '', , size] = output.slice(at, start - 1).split(' ')
    commits.push(parseCommit(id, output.slice(start, start + Number(size))))
    at = start + Number(size) + 1
  }
  return commits
}
