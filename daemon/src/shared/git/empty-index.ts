import { mkdtempDisposable } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import type { Git } from './git.ts'

/** Lends `work` the same git with an empty index of its own. */
export async function withEmptyIndex<T>(git: Git, work: (index: Git) => Promise<T>): Promise<T> {
  await using scratch = await mkdtempDisposable(join(tmpdir(), 'colony-index-'))
  return await work(git.with({ GIT_INDEX_FILE: join(scratch.path, 'index') }))
}
