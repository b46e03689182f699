import type { Colony, Commit } from '#proto'
import { shortId } from '#proto/stacks'
import { counted } from '#proto/wording'
import type { Line } from './line.ts'

/** The colony's branch and what it builds on, then its newest commits. */
export function commitLines(
  { branch, parent, target }: Colony,
  commits: Commit[],
  maxCommits: number,
): Line[] {
  const below = parent ?? target
  const count =
    commits.length > maxCommits
      ? `last ${maxCommits} of ${commits.length} commits`
      : counted(commits.length, 'commit')
  return [
    [branch ?? 'detached HEAD', [`${below === null ? '' : ` on ${below}`} · ${count}`, 'quiet']],
    ...commits
      .slice(-maxCommits)
      .map(({ changeId, subject }): Line => [[` ${shortId(changeId)} `, 'accent'], subject]),
  ]
}
