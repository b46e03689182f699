import { realpath, stat } from 'node:fs/promises'
import { ColonyError } from '#proto'
import { isWithin, layoutOf, type Environment } from '../system/index.ts'
import { Git } from './git.ts'
import { findJjOrigin, nearestBookmark } from './jj-origin.ts'
import { allFinished, unlessMissing } from './paths.ts'
import { onSeveralRemotes, type Origin } from './rules/origin.ts'
import { assertSupported } from './support.ts'
import { findJjOnlyCheckout, isJjCheckout, userJj } from './user-jj.ts'

export async function findOrigin(
  environment: Environment,
  dir: string,
  from: string | undefined,
): Promise<Origin> {
  const home = (await unlessMissing(realpath(environment.home))) ?? environment.home
  const folder = await findFolder(dir, home)
  const jjOnly = findJjOnlyCheckout(folder)
  const git = Git.asUser(environment, jjOnly ?? folder)
  const findGitOrigin = async () =>
    (from === undefined ? await readHead(git) : undefined) ??
    resolveOrigin(environment, await findCheckout(git, dir), from)
  const found = jjOnly ? findJjOrigin(userJj(environment, jjOnly), jjOnly, from) : findGitOrigin()
  await allFinished([found, assertSupported(git, `The repository at ${dir}`)])
  const origin = await found
  // The workspace is mounted over the checkout, and would cover the store that it depends on.
  if (isWithin(home, origin.checkout)) {
    const message = `The repository at ${origin.checkout} contains Colony's home.`
    throw new ColonyError('unsupported', message, {
      hint: 'Name another repository with --repo, or set COLONY_HOME to a folder outside this one.',
    })
  }
  return origin
}

/** The usual case takes one process. All others, and every error, take the long way. */
async function readHead(git: Git): Promise<Origin | undefined> {
  const question = ['--show-toplevel', 'HEAD^{commit}', '--symbolic-full-name', 'HEAD']
  const answer = (await git.ask(['rev-parse', ...question])) ?? ''
  const [, top, commit, branch] = /^(\/.*)\n([0-9a-f]+)\nrefs\/heads\/(.+)$/.exec(answer) ?? []
  return top && commit && branch ? { checkout: await realpath(top), commit, branch } : undefined
}

async function resolveOrigin(environment: Environment, checkout: string, from: string | undefined) {
  const git = Git.asUser(environment, checkout)
  const [start, head] = await Promise.all([
    resolveRevision(git, from ?? 'HEAD'),
    git.ask(['symbolic-ref', '--quiet', 'HEAD']),
  ])
  if (!start) throw await explainMissingRevision(git, checkout, from)
  const branch = start.isBranch ? from : head?.replace(/^refs\/heads\//, '')
  if (branch !== undefined || !isJjCheckout(checkout)) {
    return { checkout, commit: start.commit, branch: branch ?? null }
  }
  const here = (await git.ask(['rev-parse', '--verify', 'HEAD'])) ?? start.commit
  const bookmark = await nearestBookmark(userJj(environment, checkout), here)
  return { checkout, commit: start.commit, branch: bookmark }
}

async function findFolder(dir: string, home: string): Promise<string> {
  const stats = dir.includes('\0') ? undefined : await unlessMissing(stat(dir))
  if (!stats?.isDirectory()) {
    throw new ColonyError('not_found', `There is no folder at ${dir}.`, {
      hint: 'Give --repo the folder of a git repository.',
    })
  }
  const folder = await realpath(dir)
  if (isWithin(folder, layoutOf(home).workspacesDir)) {
    throw new ColonyError('unsupported', `${dir} is the workspace of a colony.`, {
      hint: 'Spawn from your own checkout, or name it with --repo.',
    })
  }
  return folder
}

async function findCheckout(git: Git, dir: string): Promise<string> {
  const found = await git.attempt(['rev-parse', '--show-toplevel'])
  if (found.exitCode !== 0) {
    if ((await git.ask(['rev-parse', '--is-bare-repository'])) === 'true') {
      throw new ColonyError('unsupported', `${dir} is a bare repository, which has no checkout.`, {
        hint: 'Make one with git worktree add or git clone, and spawn from there.',
      })
    }
    const isPlainFolder = found.stderr.includes('not a git repository')
    throw isPlainFolder
      ? new ColonyError('not_a_repository', `${dir} is not in a git repository.`, {
          hint: 'Name one with --repo, or make one here: git init && git add . && git commit',
        })
      : new ColonyError('not_a_repository', `Git finds no checkout at ${dir}.`, {
          hint: `Name a checkout with --repo, or mend what git reports: ${found.stderr.trim()}`,
        })
  }
  return realpath(found.stdout.toString().replace(/\n$/, ''))
}

async function resolveRevision(git: Git, revision: string) {
  if (revision.includes('\0')) return undefined
  if (revision !== 'HEAD') {
    const tip = await git.ask(['show-ref', '--verify', '--hash', `refs/heads/${revision}`])
    if (tip) return { commit: tip, isBranch: true }
  }
  const verify = (name: string) => git.ask(['rev-parse', '--verify', '--end-of-options', name])
  // A search such as `:/fix` would take the suffix for part of its pattern.
  const name = revision.startsWith(':/') ? await verify(revision) : revision
  const commit = name && (await verify(`${name}^{commit}`))
  const found = commit && /^[0-9a-f]+$/.test(commit) ? commit : await findOnRemotes(git, revision)
  return found === undefined ? undefined : { commit: found, isBranch: false }
}

/** As `git switch` does, it takes the one remote that has the branch, or `checkout.defaultRemote`. */
async function findOnRemotes(git: Git, branch: string): Promise<string | undefined> {
  if (branch === 'HEAD') return undefined
  const found = new Map<string, string>()
  for (const remote of (await git.text(['remote'])).split('\n').filter(Boolean)) {
    const tip = await git.ask([
      'show-ref',
      '--verify',
      '--hash',
      `refs/remotes/${remote}/${branch}`,
    ])
    if (tip) found.set(remote, tip)
  }
  if (found.size <= 1) return found.values().next().value
  const preferred = found.get((await git.ask(['config', 'checkout.defaultRemote'])) ?? '')
  if (preferred) return preferred
  throw onSeveralRemotes(
    branch,
    [...found.keys()].map((remote) => `${remote}/${branch}`),
  )
}

async function explainMissingRevision(git: Git, checkout: string, from: string | undefined) {
  if (from !== undefined && (await git.ask(['rev-list', '--max-count=1', '--all']))) {
    return new ColonyError('unknown_revision', `${checkout} has no commit named "${from}".`, {
      hint: 'Give --from a branch, tag or commit. To list the branches: git branch --all',
    })
  }
  return new ColonyError('empty_repository', `${checkout} has no commit to start from.`, {
    hint: 'Make the first one: git add . && git commit -m "First commit"',
  })
}
