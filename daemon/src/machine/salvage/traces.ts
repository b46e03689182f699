import { dirname } from 'node:path'
import type { Stray, Workspace } from '../../contracts/machine/index.ts'
import { Git } from '../../shared/git/index.ts'
import { readOrEmpty, type Environment } from '../../shared/system/index.ts'
import { colonyDirs } from '../mounts/index.ts'
import { GitFolder } from '../refs/index.ts'
import { placesOf } from '../store/index.ts'
import type { Workspaces } from '../workspaces/index.ts'

export interface TracePorts {
  environment: Environment
  workspaces: Pick<Workspaces, 'locate'>
}

/** Works out whose a workspace is without a manifest, which the first release did not write. */
export async function readTraces(
  found: Workspace,
  root: string,
  ports: TracePorts,
): Promise<Pick<Stray, 'name' | 'origin'>> {
  const { environment } = ports
  const git = Git.isolated(environment, `${found.store}/git`)
  const checkout = await findCheckout(found, git, ports)
  const { checkpointRefs, baseRef } = placesOf(found)
  const commit =
    (await git.ask(['rev-parse', '--verify', `${checkpointRefs}/1^`])) ??
    (await git.ask(['rev-parse', '--verify', baseRef]))
  if (checkout === undefined || commit === undefined) return {}
  const hosts = readOrEmpty(colonyDirs(environment, found.id).hosts)
  return {
    name: /^127\.0\.0\.1 localhost\n127\.0\.0\.1 (\S+)/.exec(hosts)?.[1],
    origin: { checkout, commit, branch: await findTarget(root, Git.asUser(environment, checkout)) },
  }
}

/** A store is named after its checkout, and is a clone of that checkout's repository. */
async function findCheckout(
  { id, store }: Workspace,
  git: Git,
  { environment, workspaces }: TracePorts,
): Promise<string | undefined> {
  const source = await git.ask(['config', '--get', 'remote.origin.url'])
  if (source === undefined) return undefined
  const around = []
  for (let dir = source.replace(/\/\.?$/, ''); dir !== dirname(dir); dir = dirname(dir))
    around.push(dir)
  const listing = await Git.asUser(environment, source).ask([
    'worktree',
    'list',
    '--porcelain',
    '-z',
  ])
  const worktrees = listing?.match(/(?<=(^|\0)worktree )[^\0]+/g) ?? []
  return [...around, ...worktrees].find((dir) => workspaces.locate(id, dir).store === store)
}

/** That release started a colony on a branch with its target's name, and gave it no other. */
async function findTarget(root: string, userGit: Git): Promise<string | null> {
  const own = new GitFolder(root)
  const { loose, packed } = own.storedRefs()
  const listing = await userGit.ask(['for-each-ref', '--format=%(refname)', 'refs/heads'])
  const shared = (listing?.split('\n') ?? []).filter(
    (ref) => loose.has(ref) || packed.includes(` ${ref}\n`),
  )
  const firstLeft = /\tcheckout: moving from (\S+)/.exec(own.read('logs/HEAD') ?? '')?.[1]
  const theirs = await userGit.ask(['symbolic-ref', '--quiet', 'HEAD'])
  const guesses = [
    `refs/heads/${firstLeft ?? ''}`,
    own.read('HEAD')?.slice('ref: '.length).trim(),
    theirs,
  ]
  const ref = guesses.find((guess) => shared.includes(guess ?? '')) ?? shared[0] ?? theirs
  return ref?.slice('refs/heads/'.length) ?? null
}
