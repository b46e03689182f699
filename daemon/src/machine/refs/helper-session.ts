import { createInterface } from 'node:readline'
import type { Duplex } from 'node:stream'
import { ColonyError } from '#proto'
import type { Listing, Remote } from './remote.ts'

export interface SessionPorts {
  /** Throws unless the user's repository has this remote. */
  openRemote(name: string, url: string): Promise<Remote>
  fetch(remote: Remote, ids: string[], depth: string[]): Promise<void>
  /** The colony may now take any of these refs whose commit the store has. */
  onOffered(remote: Remote, listing: Listing): Promise<void>
}

const depthFlags: Record<string, (value: string) => string[]> = {
  depth: (value) => [`--depth=${value}`],
  'deepen-since': (value) => [`--shallow-since=${value}`],
  'deepen-not': (value) => [`--shallow-exclude=${value}`],
}

/**
 * Answers one run of git's remote helper protocol (see `git help gitremote-helpers`). Nothing is
 * sent but names: the objects go to the store, from which the colony's git borrows them.
 */
export async function answerHelper(connection: Duplex, ports: SessionPorts): Promise<void> {
  const lines = createInterface(connection).on('error', () => connection.destroy())
  const say = (...answer: string[]) => connection.write(answer.map((line) => `${line}\n`).join(''))
  const last = await converse(lines[Symbol.asyncIterator](), say, ports).then(
    () => '.',
    (error: unknown) => {
      const { message, hint } = ColonyError.from(error)
      return `!${JSON.stringify(`error: ${message}${hint ? `\nhint: ${hint}` : ''}`)}`
    },
  )
  await new Promise((sent) => connection.write(`${last}\n`, sent))
}

async function converse(
  lines: NodeJS.AsyncIterator<string>,
  say: (...answer: string[]) => void,
  ports: SessionPorts,
): Promise<void> {
  const [name = '', url = ''] = JSON.parse(String((await lines.next()).value)) as string[]
  let remote: Remote | undefined
  let listing: Listing = []
  let wanted: string[] = []
  let depth: string[] = []
  for await (const line of lines) {
    const [command, first = '', ...rest] = line.split(' ')
    const value = rest.join(' ').replace(/^"(.*)"$/, '$1')
    if (command === 'capabilities') say('fetch', 'push', 'option', 'object-format', '')
    else if (command === 'push' || first === 'for-push') throw pushRefusal()
    else if (command === 'option') {
      depth.push(...(depthFlags[first]?.(value) ?? []))
      if (first === 'deepen-relative' && value === 'true')
        depth = depth.map((flag) => flag.replace('--depth=', '--deepen='))
      say('ok')
    } else if (command === 'list') {
      remote ??= await ports.openRemote(name, url)
      listing = await remote.list()
      await ports.onOffered(remote, listing)
      const isSha256 = listing.some(({ id }) => id.length === 64)
      const refs = listing.map(({ id, ref, target }) => `${target ? `@${target}` : id} ${ref}\n`)
      say(`${isSha256 ? ':object-format sha256\n' : ''}${refs.join('')}`)
    } else if (command === 'fetch' && /^[0-9a-f]{40,64}$/.test(first)) wanted.push(first)
    else if (line === '' && wanted.length > 0) {
      remote ??= await ports.openRemote(name, url)
      await ports.fetch(remote, wanted, depth)
      await ports.onOffered(remote, listing)
      wanted = []
      say('')
    } else return
  }
}

function pushRefusal(): ColonyError {
  return new ColonyError('unsupported', 'A colony cannot push: it has none of your credentials.', {
    hint: 'Leave the work in the colony. On the host, colony push NAME publishes it, and colony merge NAME lands it.',
  })
}
