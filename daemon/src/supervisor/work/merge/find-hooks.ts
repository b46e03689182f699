import { existsSync } from 'node:fs'
import { readdir, realpath, stat } from 'node:fs/promises'
import { join, relative, resolve } from 'node:path'
import type { Workspace } from '../../../machine/store/index.ts'
import type { Workspaces } from '../../../machine/workspaces/index.ts'
import { isExecutableFile, isWithin } from '../../../shared/system/index.ts'

/** Where the user's git looks for hooks, and how a trial gets the same. */
export interface Hooks {
  /** The folder in a trial, from the root of its workspace. */
  dir: string
  /** Those of the wanted hooks that exist. */
  names: string[]
  /** The files of that folder which are not among the project's. */
  files: HookFile[]
}

/** A link to one of the project's scripts stays a link, so that the combined version runs. */
export interface HookFile {
  path: string
  source: string
  isLink: boolean
}

export async function findHooks(
  workspaces: Workspaces,
  workspace: Workspace,
  tree: string,
  wanted: string[],
): Promise<Hooks> {
  const { checkout } = workspace
  const git = workspaces.userGit(checkout)
  // The last value is the one with which Colony keeps hooks from running on the host.
  const paths = await git.text(['config', '-z', '--type=path', '--get-all', 'core.hooksPath'])
  const gitDir = resolve(checkout, await git.text(['rev-parse', '--git-common-dir']))
  const source = resolve(checkout, paths.split('\0').at(-3) ?? join(gitDir, 'hooks'))
  const isInProject = (path: string) => isWithin(path, checkout) && !isWithin(path, gitDir)
  const dir = isInProject(source) ? relative(checkout, source) || '.' : '.git/hooks'

  const store = workspaces.storeOf(workspace)
  const inTree = async (path: string) =>
    dir !== '.git/hooks' && (await store.git.text(['ls-tree', tree, '--', join(dir, path)]))
  const isTracked = async (path: string) =>
    dir !== '.git/hooks' && (await git.text(['ls-files', '--', join(dir, path)])) !== ''

  const names = []
  for (const name of wanted) {
    const entry = await inTree(name)
    const exists = entry
      ? !entry.startsWith('100644')
      : isExecutableFile(join(source, name)) && !(await isTracked(name))
    if (exists) names.push(name)
  }
  if (names.length === 0 || !existsSync(source)) return { dir, names, files: [] }

  const files = []
  for (const name of await readdir(source, { recursive: dir !== '.' })) {
    const real = await realpath(join(source, name)).catch(() => undefined)
    if (!real || name.endsWith('.sample') || !(await stat(real)).isFile()) continue
    if ((await inTree(name)) || (await isTracked(name))) continue
    const isLink = real !== join(source, name) && isInProject(real)
    files.push({ path: join(dir, name), source: real, isLink })
  }
  return { dir, names, files }
}
