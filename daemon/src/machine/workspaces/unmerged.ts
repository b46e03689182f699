import { readdir } from 'node:fs/promises'
import { join } from 'node:path'
import { counted } from '#proto/wording'
import { readIfPresent, unlessMissing, type Git } from '../../shared/git/index.ts'
import { listChanged, listForced } from './scan.ts'

/** What would be lost with a workspace, in words. It is empty when nothing would be. */
export async function describeUnmerged(
  git: Git,
  root: string,
  privateFiles: Set<string>,
  submoduleEdits: string[],
): Promise<string> {
  const files = new Set([
    ...submoduleEdits,
    ...(await listChanged(git)).map(({ path }) => path),
    ...(await git.records(['ls-files', '-z', '--others', '--exclude-standard', '-x', '.jj'])),
  ])
  const tracked = new Set(await git.records(['ls-files', '-z']))
  for (const path of await listForced(git, root)) if (!tracked.has(path)) files.add(path)
  for (const path of privateFiles) files.delete(path)
  const refs = await listRefs(join(root, '.git'))
  const branches = refs.filter((ref) => ref.startsWith('heads/')).length
  return [
    files.size > 0 && counted(files.size, 'changed file'),
    branches > 1 && `${branches} git branches`,
    refs.includes('stash') && 'a git stash',
  ]
    .filter(Boolean)
    .join(', ')
}

/** Read as files, since git on the host must not open an agent's `.git`. */
async function listRefs(gitDir: string): Promise<string[]> {
  const dir = join(gitDir, 'refs')
  const loose = (
    (await unlessMissing(readdir(dir, { recursive: true, withFileTypes: true }))) ?? []
  )
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name).slice(dir.length + 1))
  const packed = (await readIfPresent(join(gitDir, 'packed-refs')))?.toString() ?? ''
  return [...new Set([...loose, ...(packed.match(/(?<= refs\/).+/g) ?? [])])]
}
