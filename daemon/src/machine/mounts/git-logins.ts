import { statSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { hiddenGitDir } from '../../shared/git/index.ts'
import { readOrEmpty } from '../../shared/system/index.ts'

/** A login in a remote's URL, or the header that CI systems leave in a clone. */
const login = /https?:\/\/[^/\s]+@|:\/\/[^/\s:]*:[^/\s]*@|^\s*extraheader\s*=/im

/**
 * The user's git folder, if its config holds a login. Git replaces that file whenever it writes it,
 * which would end a mount over the file alone.
 */
export function gitFoldersWithLogins(checkout: string): string[] {
  const gitDir = hiddenGitDir(checkout) ?? commonDirOf(checkout)
  return login.test(readOrEmpty(join(gitDir, 'config'))) ? [gitDir] : []
}

function commonDirOf(checkout: string): string {
  const dotGit = join(checkout, '.git')
  if (!statSync(dotGit, { throwIfNoEntry: false })?.isFile()) return dotGit
  const gitDir = resolve(checkout, readOrEmpty(dotGit).replace(/^gitdir: |\n$/g, ''))
  return resolve(gitDir, readOrEmpty(join(gitDir, 'commondir')).trim())
}
