import { existsSync } from 'node:fs'
import { readdir, readFile, realpath, stat } from 'node:fs/promises'
import { join, relative, resolve } from 'node:path'
import { isExecutableFile, isWithin } from '../../../shared/system/index.ts'
import { userGitOf, type Project } from './project.ts'

/** Where the user's git looks for hooks, and how the colony that checks a merge gets the same. */
export interface Hooks {
  /** The folder in that colony, from the root of its workspace. */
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
  /** Null for a link. */
  content: Buffer | null
}

export async function findHooks(project: Project, tree: string, wanted: string[]): Promise<Hooks> {
  const { checkout } = project.workspace
  const git = userGitOf(project)
  // The last value is the one with which Colony keeps hooks from running on the host.
  const paths = await git.text(['config', '-z', '--type=path', '--get-all', 'core.hooksPath'])
  const gitDir = resolve(checkout, await git.text(['rev-parse', '--git-common-dir']))
  const source = resolve(checkout, paths.split('\0').at(-3) ?? join(gitDir, 'hooks'))
  const isInProject = (path: string) => isWithin(path, checkout) && !isWithin(path, gitDir)
  const dir = isInProject(source) ? relative(checkout, source) || '.' : '.git/hooks'

  const inTree = async (path: string) =>
    dir !== '.git/hooks' && (await project.store.modeOf(tree, join(dir, path)))
  const isTracked = async (path: string) =>
    dir !== '.git/hooks' && (await git.text(['ls-files', '--', join(dir, path)])) !== ''

  const names = []
  for (const name of wanted) {
    const mode = await inTree(name)
    const exists = mode
      ? mode !== '100644'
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
    files.push({
      path: join(dir, name),
      source: real,
      content: isLink ? null : await readFile(real),
    })
  }
  return { dir, names, files }
}
