import { once } from 'node:events'
import { createWriteStream } from 'node:fs'
import type { Readable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import { ColonyError } from '#proto'
import type { Change } from '../../../contracts/machine/index.ts'
import { addLfsObject, readUserSettings, toolFailure } from '../../../shared/git/index.ts'
import { userGitOf, type Project } from './project.ts'

/** As for `git fetch`: fewer objects than this are kept loose, so that packs do not pile up. */
const unpackLimit = 100
const packHeaderBytes = 12

/** Copies a commit from the store to the user's repository, which has those in `known`. No ref changes. */
export async function receiveCommit(
  project: Project,
  commit: string,
  known: string[],
): Promise<void> {
  const pack = project.store.exportCommit(commit, known)
  const header = await readHeader(pack)
  const isSmall = header.readUInt32BE(8) < unpackLimit
  const receiver = userGitOf(project).start(
    isSmall ? ['unpack-objects', '-q'] : ['index-pack', '--stdin'],
  )
  receiver.stdin.write(header)
  const [sent] = await Promise.allSettled([pipeline(pack, receiver.stdin)])
  const { failed, stderr } = await receiver
  if (!failed) return
  const cause =
    sent.status === 'rejected' && sent.reason instanceof ColonyError ? sent.reason : undefined
  throw cause ?? toolFailure('git', stderr)
}

/** Puts the content of the LFS files that these changes bring in the user's LFS folder. */
export async function receiveLfsFiles(
  { environment, workspace, store }: Project,
  changes: Change[],
): Promise<void> {
  const ids = await store.listLfsObjects(changes)
  if (ids.length === 0) return
  const { lfsDir } = await readUserSettings(environment, workspace.checkout)
  if (lfsDir === undefined) return
  for (const id of ids) {
    await addLfsObject(lfsDir, id, (draft) =>
      pipeline(store.readLfsObject(id), createWriteStream(draft)),
    )
  }
}

async function readHeader(pack: Readable): Promise<Buffer> {
  for (;;) {
    const header = pack.read(packHeaderBytes) as Buffer | null
    if (header) return header
    await once(pack, 'readable')
  }
}
