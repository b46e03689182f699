import { readdir } from 'node:fs/promises'
import { basename, dirname, join } from 'node:path'
import type { Targets } from '../../contracts/machine/index.ts'
import { Git, objectIn, readIfPresent, remove, writeAtomically } from '../../shared/git/index.ts'
import { shortHash, type Environment } from '../../shared/system/index.ts'
import type { Store } from '../store/index.ts'
import { readGitFile } from './git-files.ts'

/**
 * Where a branch of the user's and its upstream are. Whatever is missing, the checkout too, is unset.
 * What Colony has fetched counts until the user's own remote-tracking branch moves.
 */
export async function readTargets(
  environment: Environment,
  store: Store,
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
  if (!upstreamRef) return { tip, upstream: undefined }
  const known = await git.ask(['show-ref', '--verify', '--hash', upstreamRef])
  const noted = await readIfPresent(fetchedPlace(store, upstreamRef, known))
  const fetched = objectIn(noted?.toString() ?? '')
  const upstreamTip = fetched ?? known
  const isFetched = fetched !== undefined
  return {
    tip,
    upstream: upstreamTip ? { ref: upstreamRef, tip: upstreamTip, isFetched } : undefined,
  }
}

/** Notes where Colony found an upstream, while the user's `ref` was at `known`. The store has `tip`. */
export async function noteFetched(
  store: Store,
  ref: string,
  known: string | undefined,
  tip: string,
): Promise<void> {
  const place = fetchedPlace(store, ref, known)
  await writeAtomically(place, `${tip}\n`)
  for (const name of await readdir(dirname(place)))
    if (name !== basename(place) && !name.endsWith('.lock'))
      await remove(join(dirname(place), name))
}

/** It is a ref, so it also keeps the commit in the store. */
function fetchedPlace({ gitDir }: Store, ref: string, known = 'none'): string {
  return join(gitDir, 'refs/upstreams', shortHash(ref, 16), known)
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
