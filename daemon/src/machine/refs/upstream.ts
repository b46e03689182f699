import { ColonyError } from '#proto'
import type { Workspace } from '../../contracts/machine/index.ts'
import type { Environment } from '../../shared/system/index.ts'
import { noteFetched } from '../line/index.ts'
import type { Store } from '../store/index.ts'
import { fetchForColony } from './fetch.ts'
import { GitFolder } from './git-folder.ts'
import { findPresent } from './history.ts'
import { Remote, type Listing } from './remote.ts'
import { isSymbolic, spelled } from './rules/ref-list.ts'
import type { Upstream, UserRefs } from './user-refs.ts'

/** The tips of a colony's target and its upstream. A colony that is shown them must not take them for its own work. */
export function targetTipsOf({ refs, upstreams }: UserRefs, target: string): string[] {
  const names = [`refs/heads/${target}`, upstreams.get(target)?.ref ?? []].flat()
  return names.flatMap((name) => refs.get(spelled(name)) ?? []).filter((tip) => !isSymbolic(tip))
}

/** Downloads a branch's upstream into the store. Gives nothing if that is a local branch. */
export async function downloadUpstream(
  environment: Environment,
  store: Store,
  workspace: Workspace,
  user: UserRefs,
  branch: string,
): Promise<{ ref: string; tip: string } | undefined> {
  const upstream = user.upstreams.get(branch)
  if (!upstream) {
    throw new ColonyError('not_found', `${branch} has no upstream in ${workspace.checkout}.`, {
      hint: `Leave out --remote, or give it one there: git branch --set-upstream-to=origin/${branch} ${branch}`,
    })
  }
  if (upstream.remote === '.') return undefined
  const remote = await Remote.open(environment, workspace.checkout, upstream.remote)
  const listing = await remote.list([upstream.remoteRef])
  const ids = listing.filter(({ ref }) => ref === upstream.remoteRef).map(({ id }) => id)
  if (ids.length > 0) await fetchForColony(store, workspace, remote, { ids, depth: [] })
  const tip = await noteUpstream(store, user, upstream, listing)
  if (tip !== undefined) return { ref: upstream.ref, tip }
  throw new ColonyError(
    'not_found',
    `${remote.name} no longer has ${upstream.remoteRef}, the upstream of ${branch}.`,
    {
      hint: `Leave out --remote, or choose another upstream with git branch --set-upstream-to.`,
    },
  )
}

/** Remembers where the remote has the upstream, if the store has that commit, and gives it. */
export async function noteUpstream(
  store: Store,
  user: UserRefs,
  { ref, remoteRef }: Upstream,
  listing: Listing,
): Promise<string | undefined> {
  const listed = listing.filter((row) => row.ref === remoteRef).map(({ id }) => id)
  const [tip] = await findPresent(store.git, listed)
  if (tip !== undefined) await noteFetched(store, ref, user.refs.get(spelled(ref)), tip)
  return tip
}

/** Moves a remote-tracking branch of the colony, as its own `git fetch` would. */
export function trackUpstream(workspace: Workspace, ref: string, tip: string): void {
  const git = new GitFolder(workspace.path)
  if (git.isUsable) git.changeRefs(new Map([[spelled(ref), tip]]), git.storedRefs())
}
