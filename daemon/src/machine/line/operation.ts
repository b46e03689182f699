import { existsSync, globSync } from 'node:fs'
import { join } from 'node:path'
import type { Line, Position } from '../../contracts/machine/index.ts'
import { allFinished, objectIn, readablePath, remove } from '../../shared/git/index.ts'
import { keepCommit, readGitFile, writeGitFile } from './git-files.ts'

const marksOfUnfinished = {
  'rebase-merge': 'rebase',
  'rebase-apply/applying': 'am',
  'rebase-apply': 'rebase',
  sequencer: 'cherry-pick',
} as const

/** All that says that a command of git's is under way. */
export const operationFiles = [
  ...[
    'rebase-merge',
    'rebase-apply',
    'sequencer',
    'REBASE_HEAD',
    'CHERRY_PICK_HEAD',
    'REVERT_HEAD',
  ],
  ...['MERGE_HEAD', 'MERGE_MSG', 'MERGE_MODE', 'MERGE_AUTOSTASH', 'SQUASH_MSG'],
]

/** The commits that a merge under way is bringing in. The files have their changes already. */
export function readMergeHeads(root: string): string[] {
  return (readGitFile(root, 'MERGE_HEAD') ?? '').split('\n').flatMap((line) => objectIn(line) ?? [])
}

export function readUnfinished(root: string): Line['unfinished'] {
  const found = Object.entries(marksOfUnfinished).find(([name]) =>
    existsSync(join(root, '.git', name)),
  )
  return found?.[1] ?? null
}

/** The edits that a merge or a rebase under way has stashed. No ref leads to them. */
export function readAutostashes(root: string): string[] {
  const names = ['MERGE_AUTOSTASH', 'rebase-merge/autostash', 'rebase-apply/autostash']
  return names.flatMap((name) => objectIn(readGitFile(root, name) ?? '') ?? [])
}

/** A long series of patches would not fit in a checkpoint. */
const maxOperationBytes = 1024 * 1024

/** As `Position.operation`. */
export function readOperation(root: string): Position['operation'] {
  const gitDir = join(root, '.git')
  const isUnderWay = readUnfinished(root) !== null || readMergeHeads(root).length > 0
  if (!isUnderWay) return undefined
  const names = globSync(
    operationFiles.flatMap((name) => [name, `${name}/*`]),
    { cwd: gitDir },
  )
  const files = names.flatMap((name) => {
    const content = readGitFile(root, name, 'latin1')
    return content === undefined ? [] : [[name, content] as const]
  })
  const bytes = files.reduce((sum, [, content]) => sum + content.length, 0)
  return bytes > maxOperationBytes ? undefined : Object.fromEntries(files)
}

/** Ends what git has under way, and puts back what it had then. A stash of the former is kept. */
export async function restoreOperation(
  root: string,
  operation: Position['operation'] = {},
): Promise<void> {
  for (const stash of readAutostashes(root)) await keepCommit(root, stash)
  await allFinished(operationFiles.map((name) => remove(join(root, '.git', name))))
  for (const [name, content] of Object.entries(operation))
    await writeGitFile(root, name, Buffer.from(content, 'latin1'))
}

/** The branch that a rebase will move when it ends, and where it expects that to be. */
export function branchOfRebase(operation: Position['operation'] = {}) {
  const read = (name: string) =>
    (operation[`rebase-merge/${name}`] ?? operation[`rebase-apply/${name}`] ?? '').trim()
  const branch = /^refs\/heads\/(?!.*\.\.)(.+)$/.exec(readablePath(read('head-name')))?.[1]
  const commit = objectIn(read('orig-head'))
  return branch && commit ? { branch, commit } : undefined
}
