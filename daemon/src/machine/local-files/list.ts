import { existsSync } from 'node:fs'
import { glob, lstat, readdir } from 'node:fs/promises'
import { basename, dirname, join, relative, resolve } from 'node:path'
import type { Source } from '../../contracts/machine/index.ts'
import { Git, readablePath } from '../../shared/git/index.ts'
import { isWithin, readOrEmpty, type Environment } from '../../shared/system/index.ts'
import { expandHome } from '../mounts/index.ts'
import { watchEntries } from './watch-entries.ts'

/** The checkout's ignored `.env` files, as they were when a spare was made. */
export interface EnvListing {
  paths: string[]
  /** Whether no file has come or gone since. It starts no process. */
  isCurrent(): boolean
  /** After this it is never current. */
  close: () => void
}

const includeFile = '.worktreeinclude'

export const isEnvFile = (path: string): boolean => /(^|\/)\.env(\.[^/]+)?$/.test(path)

/** The files that a colony gets from the checkout although git does not bring them. */
export async function listLocalFiles(
  colony: Source,
  environment: Environment,
  known?: EnvListing,
): Promise<string[]> {
  const { origin, config } = colony
  const git = Git.asUser(environment, origin.checkout)
  const lists = await Promise.all([
    known?.isCurrent() ? known.paths : listEnvFiles(git),
    listIncluded(git, origin.checkout),
    ...config.setup.copy.map((pattern) => listMatching(origin.checkout, pattern)),
  ])
  const hidden = config.sandbox.hide.map((path) =>
    resolve(origin.checkout, expandHome(path, environment)),
  )
  const isHidden = (path: string) =>
    hidden.some(
      (dir) => isWithin(dir, origin.checkout) && isWithin(join(origin.checkout, path), dir),
    )
  // No line of an exclude file could name a path with a line break.
  const isOffLimits = (path: string) => /(^|\/)\.(git|jj|\.)(\/|$)|[\r\n]/.test(path)
  return [...new Set(lists.flat())].filter((path) => !isHidden(path) && !isOffLimits(path)).sort()
}

export async function readEnvListing(
  checkout: string,
  environment: Environment,
): Promise<EnvListing> {
  const git = Git.asUser(environment, checkout)
  const files = await listFiles(git, ['--cached', '--others', '--exclude-standard'])
  const folders = new Set(['.'])
  for (const file of [...files, ...(await listEnvFiles(git))]) {
    for (let dir = dirname(file); !folders.has(dir); dir = dirname(dir)) folders.add(dir)
  }
  // The watch comes first, so that a change during the listing leaves it outdated.
  const watch = watchEntries([...folders].map((path) => join(checkout, path)))
  try {
    return { ...watch, paths: await listEnvFiles(git) }
  } catch (error) {
    watch.close()
    throw error
  }
}

/** Whether the colony will get a package manager's settings, which an install has to wait for. */
export async function bringsInstallSettings(
  colony: Source,
  environment: Environment,
  known: EnvListing,
): Promise<boolean> {
  const paths = await listLocalFiles(colony, environment, known)
  return paths.some((path) => /^(\.npmrc|\.yarnrc.*|bunfig\.toml)$/.test(basename(path)))
}

/** Git does not look into an ignored folder, so the `.env` of a dependency stays where it is. */
async function listEnvFiles(git: Git): Promise<string[]> {
  const ignored = ['--others', '--ignored', '--exclude-standard', '--directory']
  return (await listFiles(git, ignored)).filter(isEnvFile)
}

async function listIncluded(git: Git, checkout: string): Promise<string[]> {
  const file = join(checkout, includeFile)
  if (!existsSync(file)) return []
  const wantsModules = readOrEmpty(file).includes('node_modules')
  const paths = await listFiles(git, ['--others', '--ignored', `--exclude-from=${includeFile}`])
  // A name that ends in a slash is another repository.
  return paths.filter((path) => !path.endsWith('/') && (wantsModules || !isInModules(path)))
}

async function listMatching(checkout: string, pattern: string): Promise<string[]> {
  const exclude = (path: string) =>
    basename(path) === '.git' || (!isInModules(pattern) && isInModules(path))
  const paths = []
  for await (const match of glob(pattern, { cwd: checkout, exclude })) {
    const path = join(checkout, match)
    if (!(await lstat(path)).isDirectory()) paths.push(match)
    else {
      const entries = await readdir(path, { recursive: true, withFileTypes: true })
      const files = entries.filter((entry) => !entry.isDirectory())
      paths.push(...files.map(({ parentPath, name }) => relative(checkout, join(parentPath, name))))
    }
  }
  return paths
}

async function listFiles(git: Git, options: string[]): Promise<string[]> {
  return (await git.records(['ls-files', '-z', ...options])).map(readablePath)
}

function isInModules(path: string): boolean {
  return path.split('/').includes('node_modules')
}
