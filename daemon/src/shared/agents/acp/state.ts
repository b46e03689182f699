import { accessSync, constants, existsSync, lstatSync, statSync } from 'node:fs'
import { cp, mkdir, realpath, rm, symlink } from 'node:fs/promises'
import { basename, dirname, join, relative } from 'node:path'
import { isWithin, type Environment, type Mount } from '../../system/index.ts'
import { SharedLogin } from '../login.ts'
import { seedOnce } from '../seed.ts'

/** Where an agent keeps things on the host. The settings and the login lie in its state folders. */
export interface Places {
  /** Folders of which each colony has its own, at the same path. */
  state: string[]
  /** What a colony's folders are seeded with. */
  settings: string[]
  /** What all colonies share with the host: files that are written in place, and folders. */
  login: string[]
  /** A login file, directly in its state folder, that a refresh replaces. Inside, it is a link. */
  replacedLogin?: string
}

export async function prepareState(
  name: string,
  places: Places,
  stateDir: string,
  environment: Environment,
): Promise<Mount[]> {
  const loginMount = `/run/colony/${name}-login`
  const { login, replacedLogin } = places
  const ofFolders = places.state.map(async (userDir, index): Promise<Mount[]> => {
    const target = await mountPointAt(userDir)
    if (!target) return []
    const within = (paths: string[]) =>
      paths
        .filter((path) => isWithin(path, userDir) && existsSync(path))
        .map((path) => relative(userDir, path))
    const ownDir = join(stateDir, `${name}.${index}`)
    // The colony can write its state, and must not get a folder of its choice by leaving a link.
    if (!lstatSync(ownDir, { throwIfNoEntry: false })?.isDirectory())
      await rm(ownDir, { force: true })
    await seedOnce(ownDir, userDir, [], async (draft) => {
      const filter = (path: string) => isSetting(path) && ![...login, replacedLogin].includes(path)
      for (const path of within(places.settings)) {
        await cp(join(userDir, path), join(draft, path), {
          recursive: true,
          dereference: true,
          filter,
        })
      }
      if (!replacedLogin || dirname(replacedLogin) !== userDir) return
      await symlink(join(loginMount, basename(replacedLogin)), join(draft, basename(replacedLogin)))
    })
    const logins = within(login).map((path) => join(target, path))
    return [
      { kind: 'write', source: ownDir, target },
      ...logins.map((path): Mount => ({ kind: 'write', source: path, target: path })),
    ]
  })
  const shared = sharedLoginOf(name, places, environment)?.mountAt(loginMount)
  return [...(await Promise.all(ofFolders)), shared ?? []].flat()
}

export function sharedLoginOf(name: string, { replacedLogin }: Places, environment: Environment) {
  return replacedLogin ? new SharedLogin(name, replacedLogin, environment) : undefined
}

/** Inside, the home is read-only, so the folder has to exist on the host. */
async function mountPointAt(userDir: string): Promise<string | undefined> {
  await mkdir(userDir, { recursive: true, mode: 0o700 }).catch(() => undefined)
  return realpath(userDir).catch(() => undefined)
}

/** A dead link or a socket among one agent's settings must not stop every colony from starting. */
function isSetting(path: string): boolean {
  if (['node_modules', '.git'].includes(basename(path))) return false
  try {
    accessSync(path, constants.R_OK)
    const stats = statSync(path)
    return stats.isFile() || stats.isDirectory()
  } catch {
    return false
  }
}
