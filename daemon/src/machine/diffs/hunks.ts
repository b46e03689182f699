import { ColonyError, type Hunk, type Page, type Params } from '#proto'
import type { Git } from '../../shared/git/index.ts'
import type { Store } from '../store/index.ts'
import { recallEntries, type Entry } from './changes.ts'
import { Recent } from './recent.ts'
import { pageOf, parseHunks } from './rules/hunks.ts'

const submoduleMode = '160000'
const recent = new Recent<Hunk[]>(4)

/** One page of one file's hunks. A binary file has none, nor has one whose content is the same. */
export async function readHunks(
  store: Store,
  { path, cursor, limit, ...trees }: Omit<Params<'hunks'>, 'name'>,
): Promise<Page<Hunk>> {
  const entry = (await recallEntries(store, trees)).find(({ file }) => file.path === path)
  if (!entry) {
    throw new ColonyError('not_found', `${path} is not among the changed files.`, {
      hint: 'Take the path from the list of changes. A renamed file goes by its new one.',
    })
  }
  const key = `${entry.oldObject} ${entry.newObject}`
  const hunks = entry.file.binary ? [] : await recent.get(key, () => compare(store.git, entry))
  return pageOf(hunks, cursor, limit)
}

/** By object and not by path, so neither a rename nor a file that became a link is special. */
async function compare(git: Git, { file, oldObject, newObject }: Entry): Promise<Hunk[]> {
  const write = (content: string) => git.text(['hash-object', '-w', '--stdin'], content)
  const blobOf = async (mode: string | null, object: string | null) => {
    if (object === null) return write('')
    return mode === submoduleMode ? write(`Subproject commit ${object}\n`) : object
  }
  const blobs = await Promise.all([
    blobOf(file.oldMode, oldObject),
    blobOf(file.newMode, newObject),
  ])
  return parseHunks(await git.text(['diff', '--text', '--no-ext-diff', '--no-textconv', ...blobs]))
}
