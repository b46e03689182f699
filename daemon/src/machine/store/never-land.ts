import type { Workspace } from '../../contracts/machine/index.ts'
import type { Git } from '../../shared/git/index.ts'
import { readPrivateFiles } from './private-files.ts'
import { listChanges, withEntries } from './trees.ts'

/** A line of `=======` alone is no sign of a conflict: it also underlines headings. */
const marker = '^(<{7,}|>{7,}) '

/** The files that have gained conflict markers. Those that a project keeps on purpose don't count. */
export async function listMarkedFiles(git: Git, from: string, to: string): Promise<string[]> {
  const fields = await git.records(['diff-tree', '-r', '-z', '-M', `-G${marker}`, from, to])
  const countIn = async (blob = '') => {
    const text = /^0+$/.test(blob) ? '' : await git.text(['cat-file', 'blob', blob])
    return text.match(new RegExp(marker, 'gm'))?.length ?? 0
  }
  const marked = []
  while (fields.length > 0) {
    const [, , before, after, status = ''] = fields.shift()?.split(' ') ?? []
    const path = fields.splice(0, status.startsWith('R') ? 2 : 1).at(-1) ?? ''
    if ((await countIn(after)) > (await countIn(before))) marked.push(path)
  }
  return marked
}

/** `tree`, with Colony's own files as they are in `base`. An agent can commit them by force. */
export async function withoutOwnFiles(
  git: Git,
  workspace: Workspace,
  base: string,
  tree: string,
): Promise<string> {
  const privateFiles = await readPrivateFiles(workspace)
  const own = (await listChanges(git, base, tree)).filter(
    ({ path }) => privateFiles.has(path) || path.startsWith('.jj/'),
  )
  return withEntries(
    git,
    tree,
    own.map(({ path, before }) => ({ path, after: before })),
  )
}
