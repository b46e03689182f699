import type { MergeStrategy } from '#proto'
import type { OwnCommit } from '../../../contracts/machine/index.ts'
import { readProjectConfig, type Config } from '../../../shared/config/index.ts'
import { readablePath } from '../../../shared/git/index.ts'
import { layoutOf } from '../../../shared/system/index.ts'
import type { Colony } from '../../colonies/index.ts'
import { conversationOf, saveCheckpoint } from '../../conversations/index.ts'
import { syncBookmarks } from '../checkout/jj.ts'
import { projectOf, type Project } from '../checkout/project.ts'
import { commitMessage } from '../rules/commit-message.ts'
import { requireFinished, requireRelated } from '../rules/unfinished.ts'
import type { ParentPorts } from '../stack/parent.ts'
import { finishPendingMove, type JournalPorts } from './journal.ts'
import type { Progress } from './progress.ts'
import { nothingToMerge } from './refusals.ts'

export type ReadPorts = ParentPorts & JournalPorts

export interface MergeRequest {
  colony: Colony
  target: string
  message: string | undefined
  strategy: MergeStrategy | undefined
  runsHooks: boolean
  report: (progress: Progress) => void
  signal: AbortSignal
}

/** A colony's work at the moment that its merge began. Nothing in it depends on the target. */
export interface MergeWork extends Omit<MergeRequest, 'message' | 'strategy'> {
  project: Project
  config: Config
  strategy: MergeStrategy
  base: string
  /** The last commit, and how often the colony had been synced or rewound. */
  head: string
  moves: number
  /** The colony's files, without those that Colony has put there. */
  ownTree: string
  /** Its commits, oldest first, without those of the branches that they merge. */
  ownCommits: OwnCommit[]
  /** For the changes that none of `ownCommits` has. */
  message: string
  mergeMessage: string | undefined
  task: string | null
  warnings: string[]
}

/** Takes a checkpoint, and reads all that the merge needs of the colony. */
export async function readWork(request: MergeRequest, ports: ReadPorts): Promise<MergeWork> {
  const { colony, target, report } = request
  const { name, workspace } = colony.record
  const { task } = conversationOf(colony)
  const project = projectOf(colony, ports)
  const { store } = project
  // Read afresh, so that a check which was added after the spawn counts.
  const config = await readProjectConfig(
    workspace.checkout,
    layoutOf(ports.environment.home).templatesDir,
  )
  const strategy = request.strategy ?? config.merge.strategy
  const isSquash = strategy === 'squash'

  await syncBookmarks(ports.environment, workspace.checkout, 'export')

  const { line, warnings } = await ports.machine.withFiles(workspace, async (files) => {
    await finishPendingMove(colony, files, ports)
    await saveCheckpoint(colony, files, `before merge into ${target}`)
    report({ state: 'rebasing' })
    const line = await files.snapshot()
    return { line, warnings: await files.warnOfLeftOut(line) }
  })
  requireFinished(name, line)
  requireRelated(name, target, line)
  const { base, tree, head, moves } = line
  const ownCommits = firstParentsOf(await store.listCommits(line))
  const ownTree = await store.withoutOwnFiles(workspace, base, tree)
  if (ownTree === (await store.treeOf(base)))
    throw nothingToMerge(name, `${name} has no changes to merge.`, warnings)

  const since = (isSquash ? undefined : ownCommits.at(-1)?.tree) ?? base
  const rest = since === base ? ownTree : await store.withoutOwnFiles(workspace, since, tree)
  const description = commitMessage(name, task, {
    ownMessages: isSquash
      ? ownCommits.filter(({ parents }) => parents.length < 2).map(({ message }) => message)
      : [],
    paths: (await store.listChanges(since, rest)).map(({ path }) => readablePath(path)),
  })
  return {
    ...{
      ...request,
      project,
      config,
      strategy,
      base,
      head,
      moves,
      ownTree,
      ownCommits,
      task,
      warnings,
    },
    message: strategy === 'merge' ? description : (request.message ?? description),
    mergeMessage: request.message,
  }
}

function firstParentsOf(commits: OwnCommit[]): OwnCommit[] {
  const byId = new Map(commits.map((commit) => [commit.id, commit]))
  const chain = []
  for (let commit = commits.at(-1); commit; commit = byId.get(commit.parents[0] ?? ''))
    chain.push(commit)
  return chain.reverse()
}
