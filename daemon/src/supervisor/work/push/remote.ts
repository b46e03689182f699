import { ColonyError } from '#proto'
import { serverTimeouts, withConnection, type Git } from '../../../shared/git/index.ts'
import type { Environment } from '../../../shared/system/index.ts'

/** One of the user's remotes, reached from their repository with their config and credentials. */
export class Remote {
  readonly name: string
  readonly #git: Git
  readonly #lister: Git

  constructor(userGit: Git, environment: Environment, name: string, timeouts = serverTimeouts) {
    this.#git = withConnection(userGit, environment).within(timeouts.transferMs)
    this.#lister = this.#git.within(timeouts.listingMs)
    this.name = name
  }

  /** Where the branch is, if it exists. Its commits are then in the user's repository, under no ref. */
  async fetchTip(branch: string): Promise<string | undefined> {
    const ref = `refs/heads/${branch}`
    if ((await this.#git.ask(['check-ref-format', ref])) === undefined || branch.startsWith('-')) {
      throw new ColonyError('invalid_request', `"${branch}" cannot be the name of a branch.`, {
        hint: 'Give --branch a name such as fix/login',
      })
    }
    const [pushUrl, url] = await Promise.all([this.#url('--push'), this.#url()])
    const source = pushUrl === url ? this.name : pushUrl
    const listing = await this.#reach(['ls-remote', '--', source, ref], this.#lister)
    const rows = listing.split('\n').map((row) => row.split('\t'))
    const tip = rows.find(([, name]) => name === ref)?.[0]
    if (tip !== undefined) await this.#git.fetch(source, tip)
    return tip
  }

  /** Never forces. False if the branch has left `tip` meanwhile. */
  async send(commit: string, branch: string, tip: string | undefined): Promise<boolean> {
    await this.#sendLfsFiles(commit)
    try {
      await this.#reach([
        ...['push', '--quiet', '--no-follow-tags', '--recurse-submodules=no'],
        ...['--', this.name, `${commit}:refs/heads/${branch}`],
      ])
      return true
    } catch (error) {
      if ((await this.fetchTip(branch)) === tip) throw error
      return false
    }
  }

  /** Undefined where there is no other remote to mistake this one for. */
  async distinguishingUrl(): Promise<string | undefined> {
    if ((await listRemotes(this.#git)).length === 1) return undefined
    return (await this.#url('--push')).replace(/^(https?:\/\/)[^/]*@/, '$1')
  }

  /** This is the work of git-lfs's pre-push hook, and no hook runs. */
  async #sendLfsFiles(commit: string): Promise<void> {
    const search = ['grep', '-q', 'filter=lfs', commit, '--', ':(glob)**/.gitattributes']
    if (!(await this.#git.ask(['config', '--get-regexp', '^filter\\.lfs\\.']))) return
    if ((await this.#git.ask(search)) === undefined) return
    await this.#reach(['lfs', 'push', '--', this.name, commit])
  }

  #url(...flags: string[]): Promise<string> {
    return this.#git.text(['remote', 'get-url', ...flags, '--', this.name])
  }

  async #reach(args: string[], git = this.#git): Promise<string> {
    const { exitCode, stdout, stderr } = await git.attempt(args)
    if (exitCode === 0) return stdout.toString()
    throw new ColonyError('command_failed', `The push to ${this.name} failed: ${stderr.trim()}`, {
      hint: 'Mend what git reports, then push again. Colony cannot ask for a password: it needs a credential helper, or an SSH agent that was there at colony up.',
    })
  }
}

/** Without a name or an earlier push, the one that `git push` would take on the target branch. */
export async function chooseRemote(
  git: Git,
  { named, last, target }: { named?: string; last?: string; target: string | null },
): Promise<string> {
  const remotes = await listRemotes(git)
  const keys = [`branch.${target}.pushRemote`, 'remote.pushDefault', `branch.${target}.remote`]
  const configured = await Promise.all(keys.map((key) => git.ask(['config', '--get', key])))
  const only = remotes.length === 1 ? remotes : []
  const candidates = named === undefined ? [last, ...configured, 'origin', ...only] : [named]
  const remote = candidates.find((name) => name !== undefined && remotes.includes(name))
  if (remote !== undefined) return remote
  if (remotes.length === 0) {
    throw new ColonyError('not_found', 'Your repository has no remote to push to.', {
      hint: 'Add one: git remote add origin URL',
    })
  }
  throw new ColonyError('not_found', `Your repository has no remote named ${named ?? 'origin'}.`, {
    hint: `Give --remote one of: ${remotes.join(', ')}`,
  })
}

async function listRemotes(git: Git): Promise<string[]> {
  return (await git.text(['remote'])).split('\n').filter(Boolean)
}
