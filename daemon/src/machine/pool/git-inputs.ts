import { join, resolve } from 'node:path'
import { Git, isJjCheckout } from '../../shared/git/index.ts'
import type { Environment } from '../../shared/system/index.ts'

/**
 * The files, present or not, that decide what a new workspace of this checkout holds: `head` its
 * commit and branch, `settings` its identity and excludes.
 */
export async function listGitInputs(environment: Environment, checkout: string) {
  const git = Git.asUser(environment, checkout)
  const [listing, branchRef] = await Promise.all([
    git.text(['config', '-z', '--list', '--show-origin']),
    git.ask(['symbolic-ref', '--quiet', 'HEAD']),
  ])
  const head = ['HEAD', 'packed-refs', 'reftable/tables.list', ...(branchRef ? [branchRef] : [])]
  const own = ['config', 'config.worktree', 'info/exclude', 'info/attributes', 'shallow']
  const asked = [...head, ...own].flatMap((name) => ['--git-path', name])
  const [commonDir = '', ...found] = (await git.text(['rev-parse', '--git-common-dir', ...asked]))
    .split('\n')
    .map((path) => resolve(checkout, path))
  const settings = [...found.slice(head.length), ...configFiles(listing, checkout, environment)]
  // Each jj operation, such as moving a bookmark, replaces a file in this folder.
  const operations = isJjCheckout(checkout) ? [join(checkout, '.jj/repo/op_heads/heads')] : []
  return {
    head: [
      ...new Set([
        ...found.slice(0, head.length),
        join(commonDir, 'reftable/tables.list'),
        ...operations,
      ]),
    ],
    settings: [...new Set(settings)],
  }
}

function configFiles(listing: string, checkout: string, { userHome, variables }: Environment) {
  const configHome = variables.XDG_CONFIG_HOME || join(userHome, '.config')
  const named = [...listing.matchAll(/file:([^\0]*)\0([^\0\n]*)\n?([^\0]*)\0/g)].flatMap(
    ([, origin = '', key = '', value = '']) => {
      const file = resolve(checkout, origin)
      const path = value.replace(/^~(?=\/)/, () => userHome)
      if (/^include(if\..*)?\.path$/.test(key)) return [file, resolve(file, '..', path)]
      return /^core\.(excludes|attributes)file$/.test(key) && path
        ? [file, resolve(checkout, path)]
        : [file]
    },
  )
  return [
    variables.GIT_CONFIG_SYSTEM ?? '/etc/gitconfig',
    variables.GIT_CONFIG_GLOBAL ?? join(userHome, '.gitconfig'),
    ...['git/config', 'git/ignore', 'git/attributes'].map((name) => join(configHome, name)),
    ...named,
  ]
}
