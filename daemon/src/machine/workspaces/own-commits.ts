import { text } from 'node:stream/consumers'
import { toolFailure } from '../../shared/git/index.ts'
import {
  runInside,
  spawnInside,
  withSandbox,
  type Colony,
} from '../../supervisor/colonies/index.ts'
import type { OwnCommit } from '../../supervisor/work/index.ts'

/** The commits on the agent's branch since `base`, oldest first. None if that branch has left it. */
export function readOwnCommits(colony: Colony, base: string): Promise<OwnCommit[]> {
  return withSandbox(colony, async (place) => {
    const script = 'git merge-base --is-ancestor "$1" HEAD && git rev-parse HEAD'
    const head = objectIn((await runInside(place, ['sh', '-c', script, 'sh', base])).stdout)
    if (head === undefined || head === base) return []
    await copyObjects(place, head, base)

    const { git } = colony.context.workspaces.storeOf(colony.record.workspace)
    const log = ['log', '-z', '--reverse', '--first-parent', '--format=%T %aI %B']
    const entries = (await git.text([...log, `${base}..${head}`])).split('\0').filter(Boolean)
    return entries.map((entry) => {
      const [tree = '', authorDate = '', ...words] = entry.split(' ')
      return { tree, authorDate, message: words.join(' ') }
    })
  })
}

/** Brings what `commit` adds to `known` into the store. Git on the host never opens a colony's `.git`. */
export async function copyObjects(colony: Colony, commit: string, known: string): Promise<void> {
  const { git } = colony.context.workspaces.storeOf(colony.record.workspace)
  const packer = await spawnInside(colony, ['git', 'pack-objects', '-q', '--revs', '--stdout'])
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

/** What a colony prints is not to be trusted as an argument. */
export const objectIn = (output: string) => /^[0-9a-f]{40,64}$/.exec(output.trim())?.[0]
