import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { ColonyError } from '#proto'
import { Git, hiddenGitDir, isJjCheckout, requireCheckout } from '../../../shared/git/index.ts'
import { readOrEmpty, type Environment } from '../../../shared/system/index.ts'
import { syncBookmarks } from './jj.ts'
import { midOperation } from './refusals.ts'

/** The user's branch that a merge lands on. */
export interface Target {
  ref: string
  tip: string
  /** The user's checkout or linked worktree that is on the branch, if one is. */
  checkout: string | undefined
}

const operationMarks = {
  'rebase-merge': 'rebase',
  'rebase-apply/applying': 'am',
  'rebase-apply': 'rebase',
  MERGE_HEAD: 'merge',
  CHERRY_PICK_HEAD: 'cherry-pick',
  REVERT_HEAD: 'revert',
}

/** Refuses while the user is in the middle of a rebase, a merge or the like. */
export async function findTarget(
  environment: Environment,
  project: string,
  branch: string,
): Promise<Target> {
  const isJjOnly = hiddenGitDir(project) !== undefined
  requireCheckout(project)
  await syncBookmarks(environment, project, 'export')
  const git = Git.asUser(environment, project)
  const ref = `refs/heads/${branch}`
  const tip = await git.ask(['show-ref', '--verify', '--hash', ref])
  if (!tip) {
    throw new ColonyError('unknown_revision', `${project} has no branch named "${branch}".`, {
      hint: 'Create that branch with git branch or jj bookmark create, then try again.',
    })
  }
  if (isJjOnly) return { ref, tip, checkout: undefined }

  let checkout: string | undefined
  for (const path of new Set([project, ...(await listWorktreesThatMayHold(git, ref))])) {
    const there = Git.asUser(environment, path)
    const gitDir = await there.text(['rev-parse', '--absolute-git-dir'])
    const isOnBranch = (await there.ask(['symbolic-ref', '--quiet', 'HEAD'])) === ref
    if (isOnBranch || path === project || isRebasing(gitDir, ref)) assertAtRest(path, gitDir)
    if (isOnBranch) checkout ??= path
  }
  return { ref, tip, checkout }
}

/** A rebase detaches HEAD, so a detached worktree may be holding the branch too. */
async function listWorktreesThatMayHold(git: Git, ref: string): Promise<string[]> {
  return (await git.text(['worktree', 'list', '--porcelain', '-z']))
    .split('\0\0')
    .map((worktree) => worktree.split('\0'))
    .filter((fields) => fields.includes(`branch ${ref}`) || fields.includes('detached'))
    .map(([first = '']) => first.slice('worktree '.length))
    .filter((path) => existsSync(join(path, '.git')))
}

function isRebasing(gitDir: string, ref: string): boolean {
  return ['rebase-merge', 'rebase-apply']
    .map((folder) => join(gitDir, folder, 'head-name'))
    .some((file) => readOrEmpty(file) === `${ref}\n`)
}

function assertAtRest(checkout: string, gitDir: string): void {
  for (const [mark, operation] of Object.entries(operationMarks)) {
    if (existsSync(join(gitDir, mark))) throw midOperation(checkout, operation)
  }
}

export function warnOfWorkingCopy(project: string, target: Target, commit: string): string[] {
  if (target.checkout !== undefined || !isJjCheckout(project)) return []
  return [
    `Your jj working copy has not moved. To build on the merge: jj rebase -d ${commit.slice(0, 10)}`,
  ]
}
