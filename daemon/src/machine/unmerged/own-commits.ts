import type { Workspace } from '../../contracts/machine/index.ts'
import { idsIn, readablePath } from '../../shared/git/index.ts'
import { readOrEmpty } from '../../shared/system/index.ts'
import { readNotes } from '../line/index.ts'
import { listChanges, placesOf } from '../store/index.ts'
import type { Past } from './checkpoints.ts'
import type { OwnRefs } from './own-refs.ts'
import type { UserHistory } from './user-history.ts'

interface Commit {
  parents: string[]
  /** What a rebase or a sync leaves as it is: the author's date and the subject. */
  identity: string
}

/** The commits of a colony that the user's repository lacks, and that it was not given either. */
export class OwnCommits {
  readonly #history: UserHistory
  readonly #refs: OwnRefs
  readonly #commits: Map<string, Commit>

  private constructor(history: UserHistory, refs: OwnRefs, commits: Map<string, Commit>) {
    this.#history = history
    this.#refs = refs
    this.#commits = commits
  }

  static async read(history: UserHistory, workspace: Workspace, refs: OwnRefs) {
    const others = [...history.tips, ...(await listGiven(workspace, refs))]
    const tips = [refs.head ?? [], ...refs.refs.values(), ...refs.made].flat()
    const revisions = new Set([...tips, ...others.map((id) => `^${id}`)])
    const listing = await history.git.text(
      ['rev-list', '--ignore-missing', '--no-commit-header', '--format=%H %P%x00%at %s', '--stdin'],
      `${[...revisions].join('\n')}\n`,
    )
    const commits = [...listing.matchAll(/^(\w+) (.*)\0([^\n]*)/gm)].map(
      ([, id = '', parents = '', identity = '']) =>
        [id, { parents: parents.split(' ').filter(Boolean), identity }] as const,
    )
    return new OwnCommits(history, refs, new Map(commits))
  }

  /** The own commits that these lead to, themselves included. */
  ancestryOf(tips: (string | undefined)[]): Set<string> {
    const isOwn = (id: string | undefined): id is string => this.#commits.has(id ?? '')
    const found = new Set(tips.filter(isOwn))
    for (const id of found)
      for (const parent of this.#commits.get(id)?.parents.filter(isOwn) ?? []) found.add(parent)
    return found
  }

  /** What the own commits up to `tip` change. A line with a history of its own has no base. */
  async changesOf(tip: string | undefined) {
    let base = tip
    while (base !== undefined && this.#commits.has(base)) base = this.#commits.get(base)?.parents[0]
    const changes =
      tip && base && base !== tip ? await listChanges(this.#history.git, base, tip) : []
    return { base, changes }
  }

  /** Which of them would be lost. Each is counted once, for HEAD before all. */
  async review({ mergedHeads, replacedHeads }: Pick<Past, 'mergedHeads' | 'replacedHeads'>) {
    const { head, refs, made } = this.#refs
    const byName = (prefix: string) => [...refs].filter(([name]) => name.startsWith(prefix))
    // Release 0.1 turned commits into edits at a sync or a merge, and left them under such a ref.
    const flattened = byName('refs/colony/before/').filter(([name, id]) => !name.endsWith(id))
    const merged = this.ancestryOf([...mergedHeads, ...flattened.map(([, id]) => id)])
    const counted = new Set<string>()
    const count = async (tip: string | undefined, kept: Set<string>) => {
      const ancestry = this.ancestryOf([tip])
      const lost = ancestry.difference(kept).difference(counted)
      const isLost = tip !== undefined && lost.size > 0 && !(await this.#hasLanded(tip))
      for (const id of ancestry) counted.add(id)
      return isLost ? lost.size : 0
    }
    const lostAmong = async (prefix: string) => {
      const names = []
      for (const [name, id] of byName(prefix))
        if (await count(id, this.#withEarlierForms(merged)))
          names.push(readablePath(name.slice(prefix.length)))
      return names
    }
    const onHead = await count(head, merged)
    const [branches, tags] = [await lostAmong('refs/heads/'), await lostAmong('refs/tags/')]

    const kept = this.#withEarlierForms(merged.union(counted).union(this.ancestryOf(replacedHeads)))
    const others = new Set([...refs.values(), ...made])
    let left = 0
    // Git lists children first, so the content of each line is judged at its tip.
    for (const id of this.#commits.keys()) if (others.has(id)) left += await count(id, kept)
    return { onHead, branches, tags, left }
  }

  /** Adds the commits that an amend, a rebase or a sync has turned into these. */
  #withEarlierForms(commits: Set<string>): Set<string> {
    const { amendedFrom } = this.#refs
    // An amend keeps a commit's identity, but what it made of one of these is not earlier.
    const later = new Set(commits)
    const amendsOf = Map.groupBy(amendedFrom.keys(), (id) => amendedFrom.get(id))
    for (const id of later) for (const amend of amendsOf.get(id) ?? []) later.add(amend)

    const all = new Set(commits)
    const formsOf = Map.groupBy(this.#commits.keys(), (id) => this.#commits.get(id)?.identity)
    for (const id of all) {
      const alike = formsOf.get(this.#commits.get(id)?.identity) ?? []
      for (const form of alike) if (!later.has(form)) all.add(form)
      const amended = amendedFrom.get(id)
      if (amended !== undefined && this.#commits.has(amended)) all.add(amended)
    }
    return all
  }

  /** Whether the user has what the line up to `tip` changes, in commits of another shape. */
  async #hasLanded(tip: string): Promise<boolean> {
    const { base, changes } = await this.changesOf(tip)
    return base !== undefined && changes.length > 0 && this.#history.contains(base, changes)
  }
}

/** Commits that came from the user, who may have deleted or rewritten them since. */
async function listGiven(workspace: Workspace, { refs }: OwnRefs): Promise<string[]> {
  const { givenRefs, ownGitBase } = placesOf(workspace)
  const remote = [...refs].filter(([name]) => name.startsWith('refs/remotes/'))
  const marks = (await readNotes(workspace))?.marks ?? idsIn(readOrEmpty(ownGitBase))
  return [...marks, ...remote.map(([, id]) => id), ...idsIn(readOrEmpty(givenRefs))]
}
