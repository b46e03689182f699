import type { Git } from '../../shared/git/index.ts'
import { holdersOf, type LandingNote } from './notes.ts'

/** Finds out by looking whether the target at `tip` has each merge, in any form. */
export async function reviewLandings(
  git: Git,
  landings: LandingNote[],
  tip: string,
): Promise<LandingNote[]> {
  const missing = await missingFrom(git, tip, landings.flatMap(holdersOf))
  const reviewed = []
  for (const landing of landings) {
    const { revert, rewrittenIn = [] } = landing
    if (revert) reviewed.push(landing)
    else if (holdersOf(landing).some((commit) => !missing.has(commit)))
      reviewed.push({ ...landing, isLost: false })
    else if (await hasRewritten(git, tip, landing))
      reviewed.push({ ...landing, isLost: false, rewrittenIn: [...rewrittenIn, tip] })
    else reviewed.push({ ...landing, isLost: true })
  }
  return reviewed
}

/** Those of `commits` that are not in the history of `tip`. */
export async function missingFrom(git: Git, tip: string, commits: string[]): Promise<Set<string>> {
  if (commits.length === 0) return new Set()
  const listing = await git.text(['rev-list', '--stdin'], [...commits, `^${tip}`, ''].join('\n'))
  return new Set(commits).intersection(new Set(listing.split('\n')))
}

/** A rebase keeps a commit's patch, and an amend its author, date and usually its subject. */
async function hasRewritten(
  git: Git,
  tip: string,
  { from, to, isReplaced }: LandingNote,
): Promise<boolean> {
  if (isReplaced) return false
  const unmatched = (await git.text(['cherry', tip, to, from]))
    .split('\n')
    .filter((row) => row.startsWith('+'))
  if (from !== to && unmatched.length === 0) return true

  const describe = async (...revisions: string[]) =>
    (await git.text(['log', '--format=%at %ae %s', ...revisions])).split('\n')
  const theirs = await describe(tip, `^${to}`)
  const ours = await describe('--no-walk', to, ...unmatched.map((row) => row.slice(2)))
  return ours.every((commit) => theirs.includes(commit))
}
