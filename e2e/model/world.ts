import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { seededRandom } from '../kit/random.ts'
import type { World } from '../kit/world.ts'

export const paths = ['a.txt', 'b c.txt', 'é.txt', 'src/d.txt', 'src/deep/e.txt', 'out/f.txt']

/** A colony, and what the test knows of it without asking Colony. */
export interface Member {
  id: string
  name: string
  dir: string
  status: 'running' | 'stopped' | 'removed'
  /** The words that its agent wrote. */
  wrote: Set<string>
  /** Those, and the words of the colonies that it was forked from or stacked on. */
  mayLand: Set<string>
  /** The words that those agents overwrote or deleted. */
  mayRemove: Set<string>
}

/** Every write is one word that no other write has, so a word shows who wrote it, wherever it turns up. */
export const wordsIn = (text: string): Set<string> => new Set(text.match(/@\d+@/g))

/** The repository, the colonies and the dice of one run. */
export class Model {
  readonly members: Member[] = []
  /** The colony whose merge brought each word to the user's branch. */
  readonly landedBy = new Map<string, Set<Member>>()
  readonly story: string[] = []
  /** How often each kind of step really took effect. */
  readonly counts: Record<string, number> = {}
  readonly world: World
  readonly dice: ReturnType<typeof seededRandom>
  repo = ''
  #words = 0

  constructor(world: World, seed: string) {
    this.world = world
    this.dice = seededRandom(seed)
  }

  newWord(): string {
    return `@${++this.#words}@`
  }

  count(what: string): void {
    this.counts[what] = (this.counts[what] ?? 0) + 1
    this.story.push(what)
  }

  sh(cwd: string, script: string, ...args: string[]): Promise<string> {
    const env = { GIT_EDITOR: ':' }
    return this.world.output(['sh', '-c', script, 'sh', ...args], { cwd, env })
  }

  /** For a git command that may conflict or have nothing to do. */
  tries(cwd: string, script: string, ...args: string[]): Promise<boolean> {
    return this.sh(cwd, script, ...args).then(
      () => true,
      () => false,
    )
  }

  add(colony: { id: string; name: string; workspace: string }, elder?: Member): Member {
    const { id, name, workspace: dir } = colony
    // The sets are shared, since a child also takes in what its parent writes later.
    const { mayLand = new Set<string>(), mayRemove = new Set<string>() } = elder ?? {}
    const member: Member = {
      id,
      name,
      dir,
      status: 'running',
      wrote: new Set(),
      mayLand,
      mayRemove,
    }
    this.members.push(member)
    return member
  }

  /** The agent writes or deletes a file, as an editor would. */
  edit(
    member: Member,
    path = this.dice.pick(paths),
    { mayDelete = true } = {},
  ): Promise<string | undefined> {
    for (const word of wordsIn(readOr(join(member.dir, path)))) member.mayRemove.add(word)
    if (mayDelete && this.dice.below(6) === 0)
      return this.sh(member.dir, 'rm -f -- "$1"', path).then(() => undefined)
    const word = this.newWord()
    member.wrote.add(word)
    member.mayLand.add(word)
    const save = 'mkdir -p -- "$(dirname -- "$1")"; echo "$2" > .git/draft; mv .git/draft "$1"'
    return this.sh(member.dir, save, path, word).then(() => word)
  }

  /** In the commits that these revisions reach. */
  async wordsInHistory(cwd: string, revisions: string): Promise<Set<string>> {
    const listing = `git rev-list --objects --no-object-names --filter=object:type=blob --filter-provided-objects ${revisions}`
    return wordsIn(await this.sh(cwd, `ids=$(${listing}) && echo "$ids" | git cat-file --batch`))
  }

  async wordsInCommit(cwd: string, revision: string): Promise<Set<string>> {
    return wordsIn(await this.sh(cwd, 'git grep -h @ "$1" -- || test $? = 1', revision))
  }
}

/** In all the files below a folder, ignored ones too. */
export function wordsOnDisk(dir: string): Set<string> {
  const texts = (at: string): string[] =>
    readdirSync(at, { withFileTypes: true })
      .filter(({ name }) => name !== '.git' && name !== '.jj')
      .flatMap((entry) =>
        entry.isDirectory() ? texts(join(at, entry.name)) : readOr(join(at, entry.name)),
      )
  return wordsIn(texts(dir).join())
}

export function readOr(path: string): string {
  try {
    return readFileSync(path, 'utf8')
  } catch {
    return ''
  }
}
