import { statSync } from 'node:fs'
import { readdir } from 'node:fs/promises'
import { join, resolve } from 'node:path'
import { Git, readablePath, readIfPresent, unlessMissing } from '../../shared/git/index.ts'
import type { Environment } from '../../shared/system/index.ts'
import { formatPackedRefs, isSymbolic, type RefList } from './rules/ref-list.ts'
import { linesOf, settingsForColony, type Setting, type SettingLines } from './rules/settings.ts'

/** A file's times may not tell two writes apart that are closer than this. */
const clockTickMs = 20
const kinds = ['refs/heads', 'refs/tags', 'refs/remotes']

export interface Upstream {
  /** Such as `refs/remotes/origin/main`. */
  ref: string
  /** A dot stands for the repository itself. */
  remote: string
  /** Such as `refs/heads/main`. */
  remoteRef: string
}

/** What a colony gets of the user's repository, as it was at one moment. */
export interface UserRefs {
  refs: RefList
  /** The same refs, ready to be written for a new colony. */
  text: { packed: string; note: string; symbolic: [name: string, value: string][] }
  /** By the name of a local branch. */
  upstreams: ReadonlyMap<string, Upstream>
  settings: SettingLines
  /** The commits at which a shallow clone's history ends. */
  boundaries: string[]
  /** The folders and files that it was read from. */
  sources: { folders: string[]; files: string[] }
  /** It starts no process, and reads no ref. */
  isCurrent(): boolean
}

export async function readUserRefs(environment: Environment, checkout: string): Promise<UserRefs> {
  const git = Git.asUser(environment, checkout)
  const names = ['refs', 'packed-refs', 'shallow', 'config', 'config.worktree']
  const asked = ['rev-parse', '--git-common-dir', ...names.flatMap((name) => ['--git-path', name])]
  const [commonDir = '', , ...files] = (await git.text(asked))
    .split('\n')
    .map((path) => resolve(checkout, path))
  // Git replaces a ref by renaming a file, which changes the folder's time.
  const roots = [...kinds, 'reftable'].map((name) => join(commonDir, name))
  const stamps = new Stamps()
  const folders = [join(commonDir, 'refs')]
  for (const path of [...folders, ...files]) stamps.add(path)
  for (const root of roots) folders.push(...(await stampFolders(root, stamps)))

  const [{ refs, upstreams }, settings, shallow] = await Promise.all([
    listRefs(git),
    listOwnSettings(git),
    readIfPresent(join(commonDir, 'shallow')),
  ])
  return {
    refs,
    upstreams,
    text: {
      packed: formatPackedRefs(refs),
      note: JSON.stringify([...refs]),
      symbolic: [...refs].filter(([, value]) => isSymbolic(value)),
    },
    settings: linesOf(settingsForColony(settings)),
    boundaries: shallow?.toString().match(/\w+/g) ?? [],
    sources: { folders, files },
    isCurrent: () => stamps.areCurrent(),
  }
}

async function listRefs(git: Git) {
  const format =
    '--format=%(refname) %(objectname) %(symref) %(upstream) %(upstream:remotename) %(upstream:remoteref)'
  const upstreams = new Map<string, Upstream>()
  const refs = new Map<string, string>()
  for (const line of (await git.bytes(['for-each-ref', format, ...kinds]))
    .toString('latin1')
    .split('\n')) {
    const [name, id, target, ...upstream] = line.split(' ')
    if (name && id) refs.set(name, target ? `ref: ${target}` : id)
    if (!name || !upstream[0]) continue
    const [ref = '', remote = '', remoteRef = ''] = upstream.map(readablePath)
    upstreams.set(readablePath(name).slice('refs/heads/'.length), { ref, remote, remoteRef })
  }
  return { refs, upstreams }
}

/** A colony sees the user's global config for itself. */
async function listOwnSettings(git: Git): Promise<Setting[]> {
  const listing = (await git.bytes(['config', '-z', '--list', '--show-scope'])).toString('latin1')
  return [...listing.matchAll(/(\w+)\0([^\0\n]*)(?:\n([^\0]*))?\0/g)].flatMap(
    ([, scope, key = '', value = 'true']): Setting[] =>
      scope === 'local' || scope === 'worktree' ? [[key, value]] : [],
  )
}

async function stampFolders(folder: string, stamps: Stamps): Promise<string[]> {
  stamps.add(folder)
  const entries = await unlessMissing(readdir(folder, { withFileTypes: true }))
  if (!entries) return []
  const below = entries.filter((entry) => entry.isDirectory())
  const found = await Promise.all(below.map(({ name }) => stampFolders(join(folder, name), stamps)))
  return [folder, ...found.flat()]
}

/** Taken before the reading, so that a change during it leaves them outdated. */
class Stamps {
  readonly #stamps = new Map<string, number | undefined>()
  #isDoubtful = false

  add(path: string): void {
    const changedMs = changedMsOf(path)
    this.#stamps.set(path, changedMs)
    this.#isDoubtful ||= Math.abs(Date.now() - (changedMs ?? 0)) < clockTickMs
  }

  areCurrent(): boolean {
    return (
      !this.#isDoubtful && this.#stamps.entries().every(([path, ms]) => changedMsOf(path) === ms)
    )
  }
}

function changedMsOf(path: string): number | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false })?.ctimeMs
  } catch {
    return undefined
  }
}
