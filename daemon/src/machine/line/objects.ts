import { join } from 'node:path'
import { pipeline } from 'node:stream/promises'
import { toolFailure, type Git } from '../../shared/git/index.ts'
import type { Store } from '../store/index.ts'

/** The store's git, which also sees the objects of the workspace's own `.git`. It is for reading. */
export function withOwnObjects(git: Git, root: string, ...others: string[]): Git {
  const folders = [join(root, '.git/objects'), ...others]
  return git.with({ GIT_ALTERNATE_OBJECT_DIRECTORIES: folders.map(quoted).join(':') })
}

/** Brings a commit of the workspace's own `.git` into the store, which has all below `known`. */
export async function importCommit(
  store: Store,
  root: string,
  commit: string,
  known: string,
): Promise<void> {
  if (commit === known) return
  const theirs = store.git.with({
    GIT_OBJECT_DIRECTORY: join(root, '.git/objects'),
    GIT_ALTERNATE_OBJECT_DIRECTORIES: quoted(join(store.gitDir, 'objects')),
  })
  // `--local` leaves out each object that the store has, also after a copy that was cut off.
  const packer = theirs.start(['pack-objects', '-q', '--revs', '--local', '--stdout'])
  packer.stdin.end(`${commit}\n^${known}\n`)
  const unpacker = store.git.start(['unpack-objects', '-q'])
  await pipeline(packer.stdout, unpacker.stdin).catch(() => packer.kill())
  const [packed, unpacked] = await Promise.all([packer, unpacker])
  // The unpacker checks the whole pack and then ends, perhaps before the packer, which is killed.
  if (unpacked.failed) throw toolFailure('git', `${packed.stderr}\n${unpacked.stderr}`.trim())
}

/** In a list of folders, a colon would end the path. */
const quoted = (path: string) => `"${path.replace(/["\\]/g, '\\$&').replaceAll('\n', '\\n')}"`
