import { existsSync } from 'node:fs'
import { mkdtempDisposable, writeFile } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import type { Change, Workspace } from '../../contracts/machine/index.ts'
import { Git, splitRecords } from '../../shared/git/index.ts'
import type { Environment } from '../../shared/system/index.ts'
import { readNotes, withOwnObjects, type LandingNote } from '../line/index.ts'
import { changesIn, type Store } from '../store/index.ts'

/** Beyond this, matching each changed path against the list costs more than it saves. */
const maxPathspecs = 200
const maxVersionsTried = 20

/** Each path's entries, newest first. An entry is as in `Change`. */
export type Versions = Map<string, (string | null)[]>

/** The user's repository as it is now. Nothing is copied or written, here or there. */
export class UserHistory {
  /** Sees the objects of the store, the colony and the user. */
  readonly git: Git
  /** The user's HEAD, branches, tags and remote-tracking branches. */
  readonly tips: string[]
  readonly landings: LandingNote[]
  readonly #takenBack: Set<string>

  private constructor(git: Git, tips: string[], landings: LandingNote[], takenBack: string[]) {
    this.git = git
    this.tips = tips
    this.landings = landings
    this.#takenBack = new Set(takenBack)
  }

  /** Nothing if the checkout has gone. */
  static async open(environment: Environment, store: Store, workspace: Workspace, root: string) {
    const user = Git.asUser(environment, workspace.checkout)
    const where = ['rev-parse', '--path-format=absolute', '--git-path', 'objects']
    const objects = existsSync(workspace.checkout) ? await user.ask(where) : undefined
    if (objects === undefined) return undefined
    const refs = await user.text(['rev-parse', '--branches', '--tags', '--remotes'])
    const head = await user.ask(['rev-parse', '--verify', 'HEAD'])
    const tips = [...new Set([...refs.split('\n'), head ?? ''])].filter(Boolean)
    const git = withOwnObjects(store.git, root, objects)
    const landings = (await readNotes(workspace))?.landings ?? []
    const takenBack = []
    for (const { from, to, revert } of landings)
      if (revert) takenBack.push(...(await git.text(['rev-list', to, `^${from}`])).split('\n'))
    return new UserHistory(git, tips, landings, takenBack)
  }

  async has(commit: string): Promise<boolean> {
    const revisions = [commit, ...this.tips.map((tip) => `^${tip}`), '']
    return (await this.git.text(['rev-list', '-1', '--stdin'], revisions.join('\n'))) === ''
  }

  /** Whether commits since `base` have each of these changes, however they were squashed or rebased. */
  async contains(base: string, changes: Change[]): Promise<boolean> {
    const versions = await this.versionsSince(
      base,
      changes.map(({ path }) => path),
    )
    if (changes.some(({ path }) => !versions.has(path))) return false
    for (const change of changes) {
      const entries = versions.get(change.path) ?? []
      if (!entries.includes(change.after) && !(await this.#isMergedInto(entries, change)))
        return false
    }
    return true
  }

  /** What the user's commits since `base` have made of these paths. An unmerge cancels a merge. */
  async versionsSince(base: string, paths: string[]): Promise<Versions> {
    const versions: Versions = new Map()
    if (paths.length === 0 || this.tips.length === 0) return versions
    const isNarrow = paths.length <= maxPathspecs && !paths.some((path) => /[\r\n]/.test(path))
    const input = [...this.tips, `^${base}`, ...(isNarrow ? ['--', ...paths] : []), ''].join('\n')
    const log = await this.git.bytes(
      [
        ...[
          '--literal-pathspecs',
          'log',
          '--stdin',
          '--full-history',
          '--format=%H',
          '--raw',
          '-z',
        ],
        ...['--no-abbrev', '--no-renames', '--diff-merges=first-parent'],
      ],
      Buffer.from(input, 'latin1'),
    )
    let commit = ''
    const fields = splitRecords(log).values()
    for (const field of fields) {
      if (!field.trimStart().startsWith(':')) commit = field.trim()
      else {
        const [change] = changesIn([field.trimStart(), fields.next().value ?? ''])
        if (!change || this.#takenBack.has(commit)) continue
        if (!versions.get(change.path)?.push(change.after))
          versions.set(change.path, [change.after])
      }
    }
    return versions
  }

  /** Whether one of the versions has the change among others, so that merging it adds nothing. */
  async #isMergedInto(entries: (string | null)[], { before, after }: Change): Promise<boolean> {
    if (!before?.startsWith('100') || !after?.startsWith('100')) return false
    await using scratch = await mkdtempDisposable(join(tmpdir(), 'colony-gc-'))
    const save = async (name: string, entry: string) => {
      const content = await this.git.bytes(['cat-file', 'blob', entry.slice('100644 '.length)])
      await writeFile(join(scratch.path, name), content)
      return content
    }
    await Promise.all([save('before', before), save('after', after)])
    const merge = ['merge-file', '--stdout', 'theirs', 'before', 'after']
    for (const entry of entries.slice(-maxVersionsTried).reverse()) {
      if (entry?.slice(0, 6) !== after.slice(0, 6)) continue
      const theirs = await save('theirs', entry)
      const { exitCode, stdout } = await this.git.with({}, scratch.path).attempt(merge)
      if (exitCode === 0 && stdout.equals(theirs)) return true
    }
    return false
  }
}
