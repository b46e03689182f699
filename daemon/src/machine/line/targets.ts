import type { Targets } from '../../contracts/machine/index.ts'
import { Git, objectIn } from '../../shared/git/index.ts'
import type { Environment } from '../../shared/system/index.ts'
import { readGitFile } from './git-files.ts'

/** Where a branch of the user's and its upstream are. Whatever is missing, the checkout too, is unset. */
export async function readTargets(
  environment: Environment,
  checkout: string,
  branch: string,
): Promise<Targets> {
  const git = Git.asUser(environment, checkout)
  const ref = `refs/heads/${branch}`
  const listing = await git.ask([
    'for-each-ref',
    '--format=%(refname) %(objectname) %(upstream)',
    ref,
  ])
  const rows = (listing ?? '').split('\n').map((row) => row.split(' '))
  const [, tip, upstreamRef] = rows.find(([name]) => name === ref) ?? []
  const upstreamTip =
    upstreamRef && (await git.ask(['show-ref', '--verify', '--hash', upstreamRef]))
  return {
    tip,
    upstream: upstreamRef && upstreamTip ? { ref: upstreamRef, tip: upstreamTip } : undefined,
  }
}

/** It starts no process for a branch that has moved since the refs were last packed. */
export async function readTip(
  environment: Environment,
  checkout: string,
  branch: string,
): Promise<string | undefined> {
  const ref = `refs/heads/${branch}`
  return (
    objectIn(readGitFile(checkout, ref) ?? '') ??
    Git.asUser(environment, checkout).ask(['show-ref', '--verify', '--hash', ref])
  )
}
