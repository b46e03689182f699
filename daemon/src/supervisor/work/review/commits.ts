import type { Commit } from '#proto'
import type { Colony } from '../../colonies/index.ts'
import type { DiffPorts } from './diff.ts'

/** The colony's own commits, oldest first. */
export async function listOwnCommits(
  { workspace }: Colony,
  { machine }: DiffPorts,
): Promise<Commit[]> {
  const line = await machine.withFiles(workspace, (files) => files.snapshot())
  return (await machine.storeOf(workspace).listCommits(line)).map(
    ({ id, changeId, message, author }) => ({
      id,
      changeId,
      subject: (message.trim().split('\n\n')[0] ?? '').replaceAll('\n', ' '),
      author: author.name,
    }),
  )
}
