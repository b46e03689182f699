import { createReadStream } from 'node:fs'
import type { ProjectStore } from '../contracts/machine/index.ts'
import { commitTree, idsIn, isAncestor, lfsObjectPath, packObjects } from '../shared/git/index.ts'
import { describeChanges, quoteLine, readHunks } from './diffs/index.ts'
import { commitWork, listCommits, rebaseLine } from './line/index.ts'
import {
  blobsOf,
  findUnresolved,
  listChanges,
  listMarkedFiles,
  mergeTrees,
  readFootprint,
  rebaseTree,
  treeOf,
  withoutOwnFiles,
  type Store,
} from './store/index.ts'
import { findCheckpoint, listCheckpoints, listLfsObjects } from './workspaces/index.ts'

/** A merge holds its commits for as long as its check runs. */
const commitLifeMs = 12 * 3_600_000
/** A tree is soon committed, or was only a trial. */
const treeLifeMs = 30 * 60_000

export function projectStoreOf(store: Store): ProjectStore {
  const { git, inUse } = store
  /** The caller goes on to use what the call has made, so pruning must leave it for that long. */
  const keeping = <T>(lifetimeMs: number, make: () => Promise<T>) =>
    inUse.during(async () => {
      const made = await make()
      inUse.keepFor(lifetimeMs, idsIn(JSON.stringify([made])))
      return made
    })
  return {
    async fetch(commit) {
      await keeping(commitLifeMs, () => store.fetch(commit).then(() => commit))
    },
    exportCommit: (commit, known) => packObjects(git, [commit], known),
    listLfsObjects: (changes) => listLfsObjects(store, blobsOf(changes)),
    readLfsObject: (id) => createReadStream(lfsObjectPath(store.lfsDir, id)),

    commit: (draft) => keeping(commitLifeMs, () => commitTree(git, draft)),
    readObject: (type, id) => git.bytes(['cat-file', type, id]),
    writeCommit: (content) =>
      keeping(commitLifeMs, () =>
        git.text(['hash-object', '-w', '-t', 'commit', '--stdin'], content),
      ),

    treeOf: (commit) => treeOf(git, commit),
    subjectOf: (commit) => git.text(['log', '-1', '--format=%s', commit]),
    modeOf: async (tree, path) => /^\d+/.exec(await git.text(['ls-tree', tree, '--', path]))?.[0],
    isAncestor: (older, newer) => isAncestor(git, older, newer),
    listRoots: async (commit) =>
      (await git.ask(['rev-list', '--max-parents=0', commit]))?.split('\n') ?? [],
    mergeBase: (one, other) => git.ask(['merge-base', one, other]),

    listChanges: (from, to) => listChanges(git, from, to),
    describeChanges: (from, to) => describeChanges(git, from, to),
    footprintOf: (from, to) => readFootprint(git, from, to),
    readHunks: (params) => readHunks(store, params),
    quoteLine: (trees, place) => quoteLine(store, trees, place),

    mergeTrees: (base, ours, theirs) =>
      keeping(treeLifeMs, () => mergeTrees(git, base, ours, theirs)),
    mergeCommits: (ours, theirs) =>
      keeping(treeLifeMs, () =>
        git.ask(['merge-tree', '--write-tree', '--no-messages', ours, theirs]),
      ),
    listCommits: (line) => listCommits(git, line),
    rebaseLine: (line, tip, labels) =>
      keeping(commitLifeMs, () => rebaseLine(git, line, tip, labels)),
    commitWork: (line, name) => keeping(commitLifeMs, () => commitWork(git, line, name)),
    rebaseTree: (snapshot, tip, labels) =>
      keeping(treeLifeMs, () => rebaseTree(git, snapshot, tip, labels)),
    findUnresolved: (snapshot, target) => findUnresolved(git, snapshot, target),
    listMarkedFiles: (from, to) => listMarkedFiles(git, from, to),
    withoutOwnFiles: (workspace, base, tree) =>
      keeping(treeLifeMs, () => withoutOwnFiles(git, workspace, base, tree)),

    listCheckpoints: (workspace) => listCheckpoints(store, workspace),
    findCheckpoint: (workspace, id) => findCheckpoint(store, workspace, id),
  }
}
