import { entryKind, joinRecords, type Git } from '../../shared/git/index.ts'
import { readAgentIndex, submodulesIn } from './scan.ts'

/**
 * Takes submodule pointers from what the agent has staged. Git would get them by opening each
 * submodule's repository, whose config the agent can write. Tells whether it wrote the index.
 */
export async function updateSubmodules(git: Git, root: string, known: string[]): Promise<boolean> {
  if (known.length === 0 && (await entryKind(root, '.gitmodules')) === 'none') return false
  const staged = await readAgentIndex(git, root, ['--stage'])
  if (!staged) return false

  const entries = []
  for (const [path, commit] of submodulesIn(staged)) {
    // A `.git` folder, unlike a file, marks a nested repository that `git add` swept up.
    const isSubmodule = known.includes(path) || (await entryKind(root, `${path}/.git`)) === 'file'
    if (isSubmodule && (await entryKind(root, path)) === 'folder') {
      entries.push(`160000 ${commit}\t${path}`)
    }
  }
  await git.bytes(['update-index', '--force-remove', '-z', '--stdin'], joinRecords(known))
  await git.bytes(['update-index', '-z', '--index-info'], joinRecords(entries))
  return true
}
