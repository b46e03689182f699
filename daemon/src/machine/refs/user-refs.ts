import { statSync } from 'node:fs'
import { readdir } from 'node:fs/promises'
import { join, resolve } from 'node:path'
import { Git, readablePath, readIfPresent, unlessMissing } from '../../shared/git/index.ts'
import type { Environment } from '../../shared/system/index.ts'
import { formatPackedRefs, isSymbolic, type RefList } from './rules/ref-list.ts'
import { linesOf, settingsForColony, type Setting, type SettingLines } from './rules/settings.ts'

/** A file's times may not tell two writes apart that are closer than this. */
const clockTickMs = 20
const kinds = ['refs/heads', 'refs/remotes', 'refs/tags']

export interface Upstream {
  /** Such as `refs/remotes/origin/main`. */
  ref: string
  /** A dot stands for the repository itself. */
  remote: string
  /** Such as `refs/heads/main`. */
  remoteRef: string
}

/** The branches, the remote-tracking branches or the tags. */
interface Kind {
  name: string
  folders: string[]
  stamps: Stamps
  refs: [name: string, value: string][]
  upstreams: [branch: string, Upstream][]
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
  /** For the next reading. `shared` covers the files that all kinds of refs depend on. */
  parts: { shared: Stamps; kinds: Kind[] }
  /** It starts no process, and reads no ref. */
  isCurrent(): boolean
}

/** Of an `earlier` reading, it keeps the kinds of refs that have not changed. */
export async function readUserRefs(
  environment: Environment,
  checkout: string,
  earlier?: UserRefs,
): Promise<UserRefs> {
  const git = Git.asUser(environment, checkout)
  const names = ['refs', 'packed-refs', 'shallow', 'config', 'config.worktree']
  const asked = ['rev-parse', '--git-common-dir', ...names.flatMap((name) => ['--git-path', name])]
  const [commonDir = '', , ...files] = (await git.text(asked))
    .split('\n')
    .map((path) => resolve(checkout, path))
  const shared = new Stamps()
  const folders = [join(commonDir, 'refs')]
  for (const path of [...folders, ...files]) shared.add(path)
  folders.push(...(await stampFolders(join(commonDir, 'reftable'), shared)))

  const kept = earlier?.parts.shared.areCurrent() ? earlier.parts.kinds : []
  const [byKind, settings, shallow] = await Promise.all([
    readKinds(git, commonDir, kept),
    listOwnSettings(git),
    readIfPresent(join(commonDir, 'shallow')),
  ])
  const refs = new Map(byKind.flatMap((kind) => kind.refs))
  const upstreams = new Map(byKind.flatMap((kind) => kind.upstreams))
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
    sources: { folders: [...folders, ...byKind.flatMap((kind) => kind.folders)], files },
    parts: { shared, kinds: byKind },
    isCurrent: () => shared.areCurrent() && byKind.every(({ stamps }) => stamps.areCurrent()),
  }
}

async function readKinds(git: Git, commonDir: string, earlier: Kind[]): Promise<Kind[]> {
  const kept = earlier.filter(({ stamps }) => stamps.areCurrent())
  const names = kinds.filter((name) => !kept.some((kind) => kind.name === name))
  const fresh = await Promise.all(
    names.map(async (name): Promise<Kind> => {
      // Git replaces a ref by renaming a file, which changes the folder's time.
      const stamps = new Stamps()
      const folders = await stampFolders(join(commonDir, name), stamps)
      return { name, stamps, folders, refs: [], upstreams: [] }
    }),
  )
  if (fresh.length === 0) return kept
  const format =
    '--format=%(refname) %(objectname) %(symref) %(upstream) %(upstream:remotename) %(upstream:remoteref)'
  const listing = (await git.bytes(['for-each-ref', format, ...names])).toString('latin1')
  for (const line of listing.split('\n')) {
    const [name = '', id, target, ...upstream] = line.split(' ')
    const kind = fresh.find((kind) => name.startsWith(kind.name))
    if (!kind || !id) continue
    kind.refs.push([name, target ? `ref: ${target}` : id])
    if (!upstream[0]) continue
    const [ref = '', remote = '', remoteRef = ''] = upstream.map(readablePath)
    kind.upstreams.push([
      readablePath(name).slice('refs/heads/'.length),
      { ref, remote, remoteRef },
    ])
  }
  return [...kept, ...fresh].sort((a, b) => kinds.indexOf(a.name) - kinds.indexOf(b.name))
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
