import { existsSync } from 'node:fs'
import { ColonyError } from '#proto'
import { counted } from '#proto/wording'
import type { Workspace } from '../../contracts/machine/index.ts'
import { listFiles } from '../../shared/git/index.ts'
import type { Environment } from '../../shared/system/index.ts'
import { placesOf, stageOf, type Store } from '../store/index.ts'
import { reviewCheckpoints } from './checkpoints.ts'
import {
  countDisplaced,
  countOnlyStaged,
  hasBrokenGit,
  listNestedRepositories,
  reviewFiles,
} from './files.ts'
import { OwnCommits } from './own-commits.ts'
import { readOwnRefs } from './own-refs.ts'
import { UserHistory } from './user-history.ts'

/** What would be lost with the workspace, in words. Whatever cannot be compared counts as work. */
export async function describeUnmerged(
  environment: Environment,
  store: Store,
  workspace: Workspace,
): Promise<string | null> {
  const stage = stageOf(workspace)
  // A database that was put back from a copy may not know that the colony has been restored.
  if (stage === 'live') return `the files in ${workspace.path}, where it has been restored since`
  const { retired, baseRef } = placesOf(workspace)
  if (stage === 'unmade' && !existsSync(`${store.gitDir}/${baseRef}`)) return null
  try {
    const history = await UserHistory.open(environment, store, workspace, retired)
    if (!history) return `all its work, since there is no repository at ${workspace.checkout}`
    return (await listLosses(store, workspace, history)).join(', ') || null
  } catch (error) {
    return `work that could not be compared (${ColonyError.from(error).message.split('\n')[0] ?? ''})`
  }
}

async function listLosses(store: Store, workspace: Workspace, history: UserHistory) {
  const { retired } = placesOf(workspace)
  const refs = readOwnRefs(retired)
  const graph = await OwnCommits.read(history, workspace, refs)
  const files = await reviewFiles(store, workspace, history, refs.head)
  const present = [
    ...files.changed,
    ...(await graph.changesOf(refs.head)).changes.map(({ path }) => path),
  ]
  const past = await reviewCheckpoints(store, workspace, history, present)
  const commits = await graph.review(past)
  const staged = await countOnlyStaged(store, workspace, history, refs.head)
  const nested = await listNestedRepositories(store, workspace)
  const putAside = await countDisplaced(workspace)
  return [
    files.unmerged > 0 && counted(files.unmerged, 'changed file'),
    staged > 0 && `the staged version of ${counted(staged, 'file')}`,
    commits.onHead > 0 && counted(commits.onHead, 'commit'),
    commits.branches.length > 0 && named(commits.branches, 'branch', 'branches'),
    commits.tags.length > 0 && named(commits.tags, 'tag', 'tags'),
    refs.stashes > 0 && (refs.stashes === 1 ? 'a git stash' : `${refs.stashes} git stashes`),
    commits.left > 0 && `${counted(commits.left, 'commit')} that HEAD has left`,
    ...past.lostMerges.map((branch) => `a merge that ${branch} no longer has`),
    past.checkpoints.length > 0 && named(past.checkpoints, 'checkpoint', 'checkpoints'),
    putAside > 0 && `${counted(putAside, 'file')} that a sync or a rewind put aside`,
    hasBrokenGit(workspace) && 'the commits that a rescue put aside',
    nested.length > 0 && named(nested, 'repository', 'repositories'),
  ].filter((loss) => loss !== false)
}

const named = (names: string[], one: string, many: string) =>
  `the ${names.length === 1 ? one : many} ${listFiles(names)}`
