import { mkdir, mkdtemp } from 'node:fs/promises'
import { join } from 'node:path'
import type { Git } from '../../../../shared/git/index.ts'

/**
 * Has git write the files that differ between two commits into a new folder within `dir`, as it would
 * write them into the checkout: through filters, and only those of a sparse checkout. Gives that folder.
 */
export async function draftFiles(
  git: Git,
  { checkout, dir }: { checkout: string; dir: string },
  { from, to }: { from: string; to: string },
): Promise<string> {
  // A git that an earlier supervisor started may still be writing to a folder of its own.
  const scratch = await mkdtemp(join(dir, 'draft-'))
  const files = join(scratch, 'files')
  await mkdir(files)
  const drafter = git.with(
    {
      GIT_DIR: join(dir, '..'),
      GIT_WORK_TREE: files,
      GIT_INDEX_FILE: join(scratch, 'index'),
      ...(await filtersInCheckout(git, checkout)),
    },
    files,
  )
  const readTree = ['-c', 'index.sparse=false', 'read-tree', '--no-recurse-submodules']
  await drafter.bytes([...readTree, from])
  await drafter.bytes([...readTree, '-m', '-u', from, to])
  return files
}

/** Git runs a filter where it writes the files, but the user's may be a script in their project. */
async function filtersInCheckout(git: Git, checkout: string) {
  const found = await git.ask(['config', '-z', '--get-regexp', '^filter\\..*\\.(smudge|process)$'])
  const settings = [...(found ?? '').matchAll(/([^\n\0]+)\n([^\0]*)\0/g)]
  const variables = settings.flatMap(([, key = '', command], at): [string, string][] => [
    [`GIT_CONFIG_KEY_${at}`, key],
    [`GIT_CONFIG_VALUE_${at}`, command ? `cd "$COLONY_CHECKOUT" || exit; ${command}` : ''],
  ])
  return {
    ...Object.fromEntries(variables),
    GIT_CONFIG_COUNT: String(settings.length),
    COLONY_CHECKOUT: checkout,
  }
}
