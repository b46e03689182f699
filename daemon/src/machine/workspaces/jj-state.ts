import { appendFile } from 'node:fs/promises'
import { join } from 'node:path'
import protobuf from 'protobufjs'
import type { IndexEntry } from './index-file.ts'

// The numbers of jj's `TreeState` message. jj keeps them, since it reads its older working copies.
const treeState = { files: 2, sparsePatterns: 3, isSorted: 6 }
const file = { path: 1, state: 2 }
const state = { modifiedAtMs: 1, sizeBytes: 2, kind: 3 }
const patterns = { prefixes: 1 }
const kinds = { file: 0, symlink: 1, executable: 2, submodule: 4 }

const numberTag = (field: number) => field << 3
const bytesTag = (field: number) => (field << 3) | 2

/**
 * Turns a jj workspace with empty sparse patterns into a full one whose files are already there.
 * jj has no command for that short of checking them out again. What is appended to a protobuf
 * message is merged into it, so all that jj wrote stays.
 */
export async function trackInJj(root: string, entries: IndexEntry[]): Promise<void> {
  const writer = protobuf.Writer.create()
  for (const { path, kind, modifiedAtMs, sizeBytes } of entries) {
    writer.uint32(bytesTag(treeState.files)).fork()
    writer.uint32(bytesTag(file.path)).bytes(path)
    writer.uint32(bytesTag(file.state)).fork()
    writer.uint32(numberTag(state.modifiedAtMs)).int64(modifiedAtMs)
    writer.uint32(numberTag(state.sizeBytes)).uint64(sizeBytes)
    writer.uint32(numberTag(state.kind)).uint32(kinds[kind])
    writer.ldelim().ldelim()
  }
  writer.uint32(bytesTag(treeState.sparsePatterns)).fork()
  writer.uint32(bytesTag(patterns.prefixes)).string('').ldelim()
  // Git and jj order paths differently.
  writer.uint32(numberTag(treeState.isSorted)).bool(false)
  await appendFile(join(root, '.jj/working_copy/tree_state'), writer.finish())
}
