import { ColonyError } from '#proto'
import { toolFailure } from './git.ts'
import { onSeveralRemotes, type Origin } from './rules/origin.ts'
import type { Jj } from './user-jj.ts'

const trunkNames = ['main', 'master', 'trunk']

/** The parent of the working-copy commit stands for git's HEAD, as it does where jj has a `.git`. */
export async function findJjOrigin(
  jj: Jj,
  checkout: string,
  from: string | undefined,
): Promise<Origin> {
  const [parents, named] = await Promise.all([
    listCommits(jj, '@- ~ root()'),
    from === undefined ? undefined : listNamed(jj, from),
  ])
  const [start, second] = named ?? parents
  if (from !== undefined && !start) {
    throw new ColonyError('unknown_revision', `${checkout} has no commit named "${from}".`, {
      hint: 'Give --from a bookmark, a change id or a commit id. To list them: jj log',
    })
  }
  if (!start) {
    throw new ColonyError('empty_repository', `${checkout} has no commit to start from.`, {
      hint: 'Make the first one: jj commit -m "First commit"',
    })
  }
  if (second) {
    throw new ColonyError('unsupported', `The jj working copy at ${checkout} is a merge.`, {
      hint: 'Commit it with jj commit, or choose one parent with --from.',
    })
  }
  const bookmark = start.bookmarks.find((name) => name === from)
  const branch = bookmark ?? (await nearestBookmark(jj, (parents[0] ?? start).commit))
  return { checkout, commit: start.commit, branch }
}

async function listNamed(jj: Jj, name: string) {
  const named = await listCommits(jj, `${quoted(name)} ~ root()`).catch(() => [])
  if (named.length > 0) return named
  const revset = `remote_bookmarks(exact:${quoted(name)})`
  const template = 'remote_bookmarks.map(|b| b.name() ++ "@" ++ b.remote() ++ "\\n").join("")'
  const { stdout } = await jj(['log', '--no-graph', '-r', revset, '-T', template])
  const names = stdout.split('\n').filter((line) => line.startsWith(`${name}@`))
  if (names.length > 1) throw onSeveralRemotes(name, names.toSorted())
  return listCommits(jj, revset).catch(() => [])
}

/** jj has no current branch, so this stands in for one. Where it would be a guess, there is none. */
export async function nearestBookmark(jj: Jj, commit: string): Promise<string | null> {
  const here = `present(${quoted(commit)})`
  const near = await listCommits(
    jj,
    `heads(::${here} & bookmarks()) | roots(${here}:: & bookmarks())`,
  )
  const names = near.flatMap(({ bookmarks }) => bookmarks)
  const only = names.length === 1 ? names[0] : undefined
  return trunkNames.find((name) => names.includes(name)) ?? only ?? null
}

async function listCommits(jj: Jj, revset: string) {
  const template = 'commit_id ++ local_bookmarks.map(|b| "\\0" ++ json(b.name())).join("") ++ "\\n"'
  const { failed, stdout, stderr } = await jj(['log', '--no-graph', '-r', revset, '-T', template])
  if (failed) throw toolFailure('jj', stderr)
  return (stdout.match(/.+/g) ?? []).map((line) => {
    const [commit = '', ...names] = line.split('\0')
    return { commit, bookmarks: names.map((name) => JSON.parse(name) as string) }
  })
}

/** In quotes, jj takes any text for a name. */
const quoted = (name: string) => `"${name.replace(/["\\]/g, '\\$&')}"`
