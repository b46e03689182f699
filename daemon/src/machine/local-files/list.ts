import { existsSync, readFileSync } from 'node:fs'
import { glob, lstat, readdir } from 'node:fs/promises'
import { basename, dirname, join, relative, resolve } from 'node:path'
import { readablePath } from '../../shared/git/index.ts'
import { isWithin } from '../../shared/system/index.ts'
import type { Colony } from '../../supervisor/colonies/index.ts'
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
export async function listLocalFiles(colony: Colony, known?: EnvListing): Promise<string[]> {
  const { origin, config } = colony.record
  const lists = await Promise.all([
    known?.isCurrent() ? known.paths : listEnvFiles(colony),
    listIncluded(colony),
    ...config.setup.copy.map((pattern) => listMatching(origin.checkout, pattern)),
  ])
  const hidden = config.sandbox.hide.map((path) =>
    resolve(origin.checkout, expandHome(path, colony.context.environment)),
  )
  const isHidden = (path: string) =>
    hidden.some(
      (dir) => isWithin(dir, origin.checkout) && isWithin(join(origin.checkout, path), dir),
    )
  // No line of an exclude file could name a path with a line break.
  const isOffLimits = (path: string) => /(^|\/)\.(git|jj|\.)(\/|$)|[\r\n]/.test(path)
  return [...new Set(lists.flat())].filter((path) => !isHidden(path) && !isOffLimits(path)).sort()
}

export async function readEnvListing(colony: Colony): Promise<EnvListing> {
  const { checkout } = colony.record.origin
  const files = await listFiles(colony, ['--cached', '--others', '--exclude-standard'])
  const folders = new Set(['.'])
  for (const file of [...files, ...(await listEnvFiles(colony))]) {
    for (let dir = dirname(file); !folders.has(dir); dir = dirname(dir)) folders.add(dir)
  }
  // The watch comes first, so that a change during the listing leaves it outdated.
  const watch = watchEntries([...folders].map((path) => join(checkout, path)))
  try {
    return { ...watch, paths: await listEnvFiles(colony) }
  } catch (error) {
    watch.close()
    throw error
  }
}

/** Whether the colony will get a package manager's settings, which an install has to wait for. */
export async function bringsInstallSettings(colony: Colony, known: EnvListing): Promise<boolean> {
  const paths = await listLocalFiles(colony, known)
  return paths.some((path) => /^(\.npmrc|\.yarnrc.*|bunfig\.toml)$/.test(basename(path)))
}

/** Git does not look into an ignored folder, so the `.env` of a dependency stays where it is. */
async function listEnvFiles(colony: Colony): Promise<string[]> {
  const ignored = ['--others', '--ignored', '--exclude-standard', '--directory']
  return (await listFiles(colony, ignored)).filter(isEnvFile)
}

async function listIncluded(colony: Colony): Promise<string[]> {
  const file = join(colony.record.origin.checkout, includeFile)
  if (!existsSync(file)) return []
  const wantsModules = readFileSync(file, 'utf8').includes('node_modules')
  const paths = await listFiles(colony, ['--others', '--ignored', `--exclude-from=${includeFile}`])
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

async function listFiles({ context, record }: Colony, options: string[]): Promise<string[]> {
  const git = context.workspaces.userGit(record.origin.checkout)
  return (await git.records(['ls-files', '-z', ...options])).map(readablePath)
}

function isInModules(path: string): boolean {
  return path.split('/').includes('node_modules')
}
