import { mkdir, mkdtempDisposable, writeFile } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { ColonyError } from '#proto'
import { Git, serverTimeouts, withConnection } from '../../shared/git/index.ts'
import type { Environment, Variables } from '../../shared/system/index.ts'
import type { Store } from '../store/index.ts'
import { addBoundaries, readBoundaries } from './history.ts'
import { withoutCredentials } from './rules/settings.ts'

export type Listing = { ref: string; id: string; target: string | undefined }[]

export interface Transfer {
  ids: string[]
  /** Commits of the store, which need not be downloaded again. */
  known: string[]
  boundaries: string[]
  /** Flags such as `--depth=1`. */
  depth: string[]
}

/** What decides how a server is reached. Refspecs and pruning are the colony's own git's business. */
const connectionSettings =
  /^(remote\..+\.(url|proxy|proxyauthmethod|uploadpack|vcs|serveroption)|core\.(sshcommand|askpass|gitproxy)|fetch\.fsck.*|(url|credential|http|ssh|protocol|transfer)\..*)$/

/** One of the user's remotes, read with their config and credentials. Their repository does not change. */
export class Remote {
  readonly name: string
  readonly #git: Git

  private constructor(git: Git, name: string) {
    this.#git = git
    this.name = name
  }

  /** `url` is where the colony believes the remote to be. It is never connected to. */
  static async open(environment: Environment, checkout: string, name: string, url?: string) {
    const git = withConnection(Git.asUser(environment, checkout), environment)
    const names = (await git.text(['remote'])).split('\n').filter(Boolean)
    // The agent may have renamed it.
    for (const known of names.toSorted((a, b) => Number(b === name) - Number(a === name))) {
      if (url === undefined ? known === name : await hasUrl(git, known, url))
        return new Remote(git, known)
    }
    const at = url === undefined ? '' : ` at ${withoutCredentials(url)}`
    throw new ColonyError('not_found', `Your repository has no remote ${name}${at}.`, {
      hint: `Colony fetches only from your repository's remotes. Add it there, or have the colony reach it without your credentials: git config --unset remote.${name}.vcs`,
    })
  }

  async list(patterns: string[] = []): Promise<Listing> {
    const git = this.#git.within(serverTimeouts.listingMs)
    const output = await this.#reach(git, ['ls-remote', '--symref', '--', this.name, ...patterns])
    const links = [...output.matchAll(/^ref: (.+)\t(.+)$/gm)]
    const targets = new Map(links.map(([, target, ref]) => [ref, target]))
    return [...output.matchAll(/^([0-9a-f]+)\t(.+)$/gm)].map(([, id = '', ref = '']) => ({
      ...{ id, ref, target: targets.get(ref) },
    }))
  }

  /** Downloads into the store, and gives the boundaries of the history afterwards. */
  async fetch(store: Store, transfer: Transfer): Promise<string[]> {
    await using scratch = await mkdtempDisposable(join(tmpdir(), 'colony-fetch-'))
    await writeRepository(scratch.path, transfer)
    const git = this.#git.with({
      GIT_DIR: scratch.path,
      GIT_OBJECT_DIRECTORY: join(store.gitDir, 'objects'),
    })
    const fetch = [
      // A pack appears whole, and a git that is running in the colony notices it.
      ...['-c', 'fetch.unpackLimit=1', 'fetch', '--quiet', '--no-tags', '--no-prune', '--refmap='],
      ...['--no-write-fetch-head', '--no-recurse-submodules', '--no-auto-gc', '--update-shallow'],
      ...['--no-write-commit-graph', ...transfer.depth, '--stdin', '--', this.name],
    ]
    const configured = git.with(await this.#settingsMissingFrom(git))
    await this.#reach(configured.within(serverTimeouts.transferMs), fetch, transfer.ids.join('\n'))
    const boundaries = await readBoundaries(scratch.path)
    await addBoundaries(store, boundaries)
    return boundaries
  }

  /** The repository's own settings, and those that `includeIf` gives it. They are never written down. */
  async #settingsMissingFrom(other: Git): Promise<Variables> {
    const list = async (git: Git) => (await git.text(['config', '-z', '--list'])).split('\0')
    const [all, present] = await Promise.all([list(this.#git), list(other)])
    const missing = all.flatMap((entry) => {
      const [, key = '', value = 'true'] = /^([^\n]*)(?:\n(.*))?$/s.exec(entry) ?? []
      const index = present.indexOf(entry)
      if (index >= 0) present.splice(index, 1)
      return index < 0 && connectionSettings.test(key) ? [{ key, value }] : []
    })
    const variables = missing.flatMap(({ key, value }, index): [string, string][] => [
      [`GIT_CONFIG_KEY_${index}`, key],
      [`GIT_CONFIG_VALUE_${index}`, value],
    ])
    return { ...Object.fromEntries(variables), GIT_CONFIG_COUNT: String(missing.length) }
  }

  async #reach(git: Git, args: string[], input?: string): Promise<string> {
    const { exitCode, stdout, stderr } = await git.attempt(args, input)
    if (exitCode === 0) return stdout.toString()
    const cause = stderr.trim().replace(/\w+:\/\/[^\s']+/g, withoutCredentials)
    throw new ColonyError('command_failed', `Colony could not fetch from ${this.name}: ${cause}`, {
      hint: 'See whether git fetch works in your checkout. Colony cannot ask for a password: it needs a credential helper, or an SSH agent that was there at colony up.',
    })
  }
}

/** `insteadOf` may or may not have rewritten it. */
async function hasUrl(git: Git, name: string, url: string): Promise<boolean> {
  const [written = '', used = ''] = await Promise.all([
    git.ask(['config', '--get-all', `remote.${name}.url`]),
    git.ask(['remote', 'get-url', '--', name]),
  ])
  return [...written.split('\n'), used].map(withoutCredentials).includes(withoutCredentials(url))
}

/** A repository with no objects of its own, whose refs tell the server what not to send. */
async function writeRepository(gitDir: string, { ids, known, boundaries }: Transfer) {
  const isSha256 = ids[0]?.length === 64
  const files = {
    HEAD: 'ref: refs/heads/none\n',
    config: isSha256
      ? '[core]\nrepositoryformatversion = 1\n[extensions]\nobjectformat = sha256\n'
      : '',
    'packed-refs': known.map((id) => `${id} refs/known/${id}\n`).join(''),
    shallow: boundaries.map((id) => `${id}\n`).join(''),
  }
  await mkdir(join(gitDir, 'refs'))
  for (const [name, text] of Object.entries(files))
    if (text) await writeFile(join(gitDir, name), text)
}
