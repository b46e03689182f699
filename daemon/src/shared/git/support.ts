import { ColonyError } from '#proto'
import type { Git } from './git.ts'

const tellingSettings = String.raw`^(filter\..*\.(clean|smudge|process)|remote\..*\.promisor|extensions\.partialclone)$`

/** Refuses a repository whose files a colony would get wrong. A plain one takes one process. */
export async function assertSupported(git: Git, name: string): Promise<void> {
  const listing = (await git.ask(['config', '-z', '--get-regexp', tellingSettings])) ?? ''
  const filters = new Set<string>()
  for (const entry of listing.split('\0')) {
    const [key = '', value] = entry.split('\n')
    if (!value || value === 'false') continue
    if (!key.startsWith('filter.')) throw partialClone(name, key, value)
    filters.add(key.slice('filter.'.length, key.lastIndexOf('.')))
  }
  filters.delete('lfs')
  for (const filter of filters) {
    const pathspec = `:(top,attr:filter=${filter.replace(/[^\w-]/g, '\\$&')})`
    const [path] =
      (await git.ask(['ls-files', '-z', '--full-name', '--', pathspec]))?.split('\0') ?? []
    if (path) throw foreignFilter(name, filter, path)
  }
}

function partialClone(name: string, key: string, value: string): ColonyError {
  const remote = /^remote\.(.*)\.promisor$/.exec(key)?.[1] ?? value
  return new ColonyError(
    'unsupported',
    `${name} is a partial clone, which lacks part of its history's files.`,
    {
      hint: `Fetch the rest: git config --unset remote.${remote}.partialclonefilter && git fetch --refetch ${remote} && git config --unset ${key}`,
    },
  )
}

function foreignFilter(name: string, filter: string, path: string): ColonyError {
  return new ColonyError(
    'unsupported',
    `${name} passes ${path} through the git filter "${filter}".`,
    {
      hint: 'Colony runs no filter but LFS, so a merge would commit such files unfiltered. Spawn from a clone in which that filter is not set up.',
    },
  )
}
