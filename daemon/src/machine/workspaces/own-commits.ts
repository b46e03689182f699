import { text } from 'node:stream/consumers'
import type { OwnCommit } from '../../contracts/machine/index.ts'
import { objectIn, toolFailure } from '../../shared/git/index.ts'
import type { Store } from '../store/index.ts'
import type { Inside } from './inside.ts'

/** The commits on the agent's branch since `base`, oldest first. None if that branch has left it. */
export async function readOwnCommits(
  store: Store,
  inside: Inside,
  base: string,
): Promise<OwnCommit[]> {
  const script = 'git merge-base --is-ancestor "$1" HEAD && git rev-parse HEAD'
  const head = objectIn((await inside.run(['sh', '-c', script, 'sh', base])).stdout)
  if (head === undefined || head === base) return []
  await copyObjects(store, inside, head, base)

  const log = ['log', '-z', '--reverse', '--first-parent', '--format=%T %aI %B']
  const entries = (await store.git.text([...log, `${base}..${head}`])).split('\0').filter(Boolean)
  return entries.map((entry) => {
    const [tree = '', authorDate = '', ...words] = entry.split(' ')
    return { tree, authorDate, message: words.join(' ') }
  })
}

/** Brings what `commit` adds to `known` into the store. Git on the host never opens a colony's `.git`. */
export async function copyObjects(
  { git }: Store,
  inside: Inside,
  commit: string,
  known: string,
): Promise<void> {
  const packer = await inside.spawn(['git', 'pack-objects', '-q', '--revs', '--stdout'])
  packer.stdin.end(`${commit}\n^${known}\n`)
  const unpacker = git.start(['unpack-objects', '-q', '--strict'])
  packer.stdout.pipe(unpacker.stdin)
  const complaint = text(packer.stderr).catch(() => '')
  const endEarly = () => unpacker.stdin.destroy()
  packer.stdout.on('error', endEarly)
  packer.exited.catch(endEarly)
  const { failed, stderr } = await unpacker
  if (!failed) return
  packer.kill('SIGKILL')
  packer.stdout.resume()
  throw toolFailure('git', `${await complaint}${stderr}`)
}
