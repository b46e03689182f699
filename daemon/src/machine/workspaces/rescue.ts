import { rename, rm } from 'node:fs/promises'
import { join } from 'node:path'
import type { Loss } from '../../contracts/machine/index.ts'
import {
  Git,
  joinRecords,
  readIfPresent,
  unlessMissing,
  withEmptyIndex,
  writeAtomically,
  type Origin,
} from '../../shared/git/index.ts'
import { readOrEmpty, removeTree } from '../../shared/system/index.ts'
import {
  changeNotes,
  listStaged,
  readHead,
  readNotes,
  readRef,
  withOwnObjects,
  type LineScope,
} from '../line/index.ts'
import { findPresent, GitFolder, noteOwnBranch } from '../refs/index.ts'
import { blobsOf, listChanges, mergeTrees, placesOf, setEntries, treeOf } from '../store/index.ts'
import { findCheckpoint, listCheckpoints } from './checkpoints.ts'
import { createWorkspace } from './create.ts'
import { guessBase } from './guess-base.ts'
import { findLoss, rescueNoteOf, rescueScratchOf } from './loss.ts'
import { reviveWorkspace } from './retire.ts'

/** Making a workspace overwrites what this is read from, so it is noted first. */
interface Plan {
  loss: Loss
  commit: string
  tree?: string
  notes?: Awaited<ReturnType<typeof readNotes>>
}

/** Makes what is lost again, and says in words what came back. If it is cut short, it can be run again. */
export async function rescueWorkspace(scope: LineScope, origin: Origin): Promise<string> {
  const { environment, store, workspace, lineage } = scope
  const loss = findLoss(environment, workspace)
  if (!loss) return 'Nothing was lost.'
  const note = rescueNoteOf(workspace)
  const earlier = (await readIfPresent(note))?.toString()
  const plan = earlier ? (JSON.parse(earlier) as Plan) : await planRescue(scope, origin, loss)
  await writeAtomically(note, JSON.stringify(plan))

  // Files that have survived are never touched, so their new store is made with a scratch workspace.
  const path = loss === 'store' ? rescueScratchOf(workspace) : workspace.path
  await createWorkspace(
    environment,
    store,
    { ...workspace, path },
    { ...origin, commit: plan.commit },
    {
      withChanges: false,
      seedTree: plan.tree,
      target: lineage?.target ?? origin.branch,
    },
  )
  await changeNotes(store, workspace, () => plan.notes ?? {})
  const outcome = loss === 'store' ? await joinSurvivors(scope, path) : outcomes[loss]
  await rm(note)
  return outcome
}

const outcomes = {
  workspace:
    'It has its commits and checkpoints, and its files as Colony last saw them. Ignored files, stashes and its other branches are lost.',
  both: 'Nothing was left of its work, so it begins again.',
}

async function planRescue(scope: LineScope, origin: Origin, loss: Loss): Promise<Plan> {
  const { environment, store, workspace, lineage } = scope
  if (loss === 'workspace') {
    const commit = await store.baseOf(workspace)
    return {
      loss,
      commit,
      tree: await findLastFiles(scope, commit),
      notes: await readNotes(workspace),
    }
  }
  const theirs = Git.asUser(environment, workspace.checkout)
  const find = (name: string) => theirs.ask(['rev-parse', '--verify', `${name}^{commit}`])
  const head = readHead(workspace.path)?.commit
  if (head !== undefined && (await find(head))) return { loss, commit: head }
  const target = lineage?.target ?? origin.branch
  const tip =
    (target === null ? undefined : await find(`refs/heads/${target}`)) ??
    (await theirs.text(['rev-parse', '--verify', 'HEAD']))
  const start = await find(origin.commit)
  return { loss, commit: await guessBase(theirs, workspace.path, { start, tip }) }
}

/**
 * The files of the last look. That may have caught the folder half deleted, so what it lacks is taken
 * from the last checkpoint.
 */
async function findLastFiles(scope: LineScope, head: string): Promise<string> {
  const { git } = scope.store
  const saved = await carryLastCheckpoint(scope, head)
  const { scratchIndex, statCacheNote } = placesOf(scope.workspace)
  const isOfHead = readOrEmpty(statCacheNote).includes(head)
  const seen = isOfHead && (await git.with({ GIT_INDEX_FILE: scratchIndex }).ask(['write-tree']))
  if (!seen) return saved
  const entries = (await listChanges(git, saved, seen)).flatMap(({ path, after }) =>
    after === null ? [] : [`${after}\t${path}`],
  )
  return withEmptyIndex(git, async (index) => {
    await index.bytes(['read-tree', saved])
    await index.bytes(['update-index', '-z', '--index-info'], joinRecords(entries))
    return index.text(['write-tree'])
  })
}

/** HEAD's files with the edits that the last checkpoint had, unless later commits are in their way. */
async function carryLastCheckpoint({ store, workspace }: LineScope, head: string): Promise<string> {
  const last = (await listCheckpoints(store, workspace)).at(-1)
  const saved = last && (await findCheckpoint(store, workspace, last.id))
  if (saved?.head === head) return saved.tree
  const carried = saved && (await mergeTrees(store.git, saved.head, saved.tree, head))
  return carried?.conflicts.length === 0 ? carried.tree : treeOf(store.git, head)
}

/** The old `.git` stays if the new store has all that it borrowed. Else the scratch workspace's replaces it. */
async function joinSurvivors(
  { store, workspace, lineage }: LineScope,
  scratch: string,
): Promise<string> {
  await reviveWorkspace(store, workspace)
  const head = readHead(workspace.path)?.commit
  const git = withOwnObjects(store.git, workspace.path)
  const isWhole = head && (await git.ask(['rev-list', '--objects', '--quiet', head])) !== undefined
  const broken = `${placesOf(workspace).brokenGit}${Date.now()}`
  if (isWhole) await unstageLost(git, workspace.path, head)
  else {
    await unlessMissing(rename(join(workspace.path, '.git'), broken))
    await rename(join(scratch, '.git'), join(workspace.path, '.git'))
  }
  const branch = `colony/${lineage?.name ?? ''}`
  if (isWhole && readRef(workspace.path, `refs/heads/${branch}`))
    noteOwnBranch(workspace, { branch, colony: lineage?.name })
  // It may name commits that only the old store had, and is made again from git.
  await removeTree(join(workspace.path, '.jj'))
  await rename(join(scratch, '.jj'), join(workspace.path, '.jj'))
  await removeTree(scratch)
  return isWhole
    ? 'It has all its files and commits. Its checkpoints are lost.'
    : `It has all its files, as uncommitted changes. Its checkpoints are lost, and what is left of its commits is in ${broken}.`
}

/** Git can neither diff nor commit while its index names a version that only the old store had. */
async function unstageLost(git: Git, root: string, head: string): Promise<void> {
  const folder = new GitFolder(root)
  if (!folder.stat('index')?.isFile()) return
  const index = git.with({ GIT_INDEX_FILE: join(folder.path, 'index') })
  const staged = await listStaged(index, head)
  const present = new Set(await findPresent(git, blobsOf(staged)))
  const lost = staged.filter((change) => blobsOf([change]).some((blob) => !present.has(blob)))
  const asInHead = lost.map(({ path, before }) => ({ path, after: before }))
  await setEntries(index, asInHead, head.length)
}
