import { join, resolve } from 'node:path'
import type { Environment } from '../system/index.ts'
import { readIfPresent } from './paths.ts'
import { Git } from './git.ts'
import { hiddenGitDir } from './user-jj.ts'

/** jj writes files exactly as they were committed. */
const noConversions = Buffer.from('* -text -filter -ident -working-tree-encoding\n')

/** What a workspace takes over from git's settings in the user's checkout. */
export interface UserSettings {
  name: string | undefined
  email: string | undefined
  /** Their global excludes, then the repository's `info/exclude`. */
  excludes: Buffer
  globalAttributes: Buffer
  /** The repository's `info/attributes`, which outranks `.gitattributes`. */
  localAttributes: Buffer
  autocrlf: string
  eol: string | undefined
  /** Their LFS folder, if their git runs LFS at all. */
  lfsDir: string | undefined
  isSparse: boolean
}

export async function readUserSettings(
  environment: Environment,
  checkout: string,
): Promise<UserSettings> {
  const git = Git.asUser(environment, checkout)
  const [listing, commonDir] = await Promise.all([
    git.text(['config', '-z', '--list']),
    git.text(['rev-parse', '--git-common-dir']).then((path) => resolve(checkout, path)),
  ])
  const entries = listing.split('\0')
  const setting = (key: string) =>
    entries.findLast((entry) => entry.startsWith(`${key}\n`))?.slice(key.length + 1)

  const configHome = environment.variables.XDG_CONFIG_HOME || join(environment.userHome, '.config')
  const globalFile = (key: string, name: string) =>
    setting(key)?.replace(/^~(?=\/)/, () => environment.userHome) ?? join(configHome, 'git', name)
  const read = async (path: string) => {
    const file = path === '' ? undefined : await readIfPresent(resolve(checkout, path))
    return Buffer.concat(file ? [file, Buffer.from('\n')] : [])
  }
  const [globalExcludes, localExcludes, globalAttributes, localAttributes] = await Promise.all([
    read(globalFile('core.excludesfile', 'ignore')),
    read(join(commonDir, 'info/exclude')),
    read(globalFile('core.attributesfile', 'attributes')),
    read(join(commonDir, 'info/attributes')),
  ])
  const runsLfs = setting('filter.lfs.process') || setting('filter.lfs.clean')
  return {
    name: setting('user.name'),
    email: setting('user.email'),
    excludes: Buffer.concat([globalExcludes, localExcludes]),
    globalAttributes,
    localAttributes: hiddenGitDir(checkout) ? noConversions : localAttributes,
    autocrlf: setting('core.autocrlf') ?? 'false',
    eol: setting('core.eol'),
    lfsDir: runsLfs ? resolve(commonDir, setting('lfs.storage') || 'lfs') : undefined,
    isSparse: setting('core.sparsecheckout') === 'true',
  }
}
