import { once } from 'node:events'
import { Readable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import { ColonyError } from '#proto'
import { toolFailure, type Git } from './git.ts'

/** As for `git fetch`: fewer objects than this are kept loose, so that packs do not pile up. */
const unpackLimit = 100
const packHeaderBytes = 12

/** A git pack of what `tips` add to `known`. */
export function packObjects(git: Git, tips: string[], known: string[]): Readable {
  return Readable.from(pack(git, [...tips, ...known.map((id) => `^${id}`)]), { objectMode: false })
}

/** Adds a pack's objects to a repository. No ref changes. */
export async function receivePack(git: Git, pack: Readable): Promise<void> {
  const header = await readHeader(pack)
  const isSmall = header.readUInt32BE(8) < unpackLimit
  const receiver = git.start(isSmall ? ['unpack-objects', '-q'] : ['index-pack', '--stdin'])
  receiver.stdin.write(header)
  const [sent] = await Promise.allSettled([pipeline(pack, receiver.stdin)])
  const { failed, stderr } = await receiver
  if (!failed) return
  const cause =
    sent.status === 'rejected' && sent.reason instanceof ColonyError ? sent.reason : undefined
  throw cause ?? toolFailure('git', stderr)
}

async function* pack(git: Git, revisions: string[]): AsyncIterable<Buffer> {
  const packer = git.start(['pack-objects', '-q', '--revs', '--stdout'])
  packer.stdin.end([...revisions, ''].join('\n'))
  try {
    yield* packer.stdout
    const { failed, stderr } = await packer
    if (failed) throw toolFailure('git', stderr)
  } finally {
    packer.kill()
  }
}

async function readHeader(pack: Readable): Promise<Buffer> {
  for (;;) {
    const header = pack.read(packHeaderBytes) as Buffer | null
    if (header) return header
    await once(pack, 'readable')
  }
}
