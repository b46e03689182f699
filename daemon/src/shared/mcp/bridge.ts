// What an agent starts as its `colony` MCP server: it passes lines between its standard streams
// and a socket of the supervisor. Agents do not start a server twice, so it outlives that socket.
import { once } from 'node:events'
import { connect, type Socket } from 'node:net'
import { createInterface } from 'node:readline'
import { setTimeout as delay } from 'node:timers/promises'

const timeoutMs = 20_000
const retryMs = 50
const socketPath = process.argv[2] ?? ''

const unanswered = new Set<unknown>()
let connection: Promise<Socket | undefined> | undefined
/** The last line that was written, unless that was its second time. */
let repeatable: string | undefined

createInterface(process.stdin)
  .on('line', (line) => void passOn(line))
  .on('close', () => process.exit())

async function passOn(line: string, isRepeat = false): Promise<void> {
  const { id, method } = parse(line)
  if (id !== undefined && method !== undefined) unanswered.add(id)
  const socket = await (connection ??= open())
  repeatable = isRepeat ? undefined : line
  socket?.write(`${line}\n`)
}

async function open(): Promise<Socket | undefined> {
  const deadline = Date.now() + timeoutMs
  while (Date.now() < deadline) {
    const socket = connect(socketPath)
    try {
      await once(socket, 'connect')
    } catch {
      await delay(retryMs)
      continue
    }
    createInterface(socket)
      .on('line', passBack)
      .on('error', () => socket.destroy())
    socket.on('error', () => socket.destroy())
    return socket.once('close', onClose)
  }
  giveUp('is not running')
  return undefined
}

/**
 * A call that was cut short may have taken effect, so it is not sent again. But a Unix socket ends
 * with an error only when its other end left something unread, which the last line then was.
 */
function onClose(hadError: boolean): void {
  const unread = hadError ? repeatable : undefined
  if (unread) unanswered.delete(parse(unread).id)
  giveUp('stopped before it answered')
  if (unread) void passOn(unread, true)
}

function passBack(line: string): void {
  if (unanswered.delete(parse(line).id)) process.stdout.write(`${line}\n`)
}

function giveUp(what: string): void {
  connection = undefined
  const error = { code: -32603, message: `Colony's supervisor ${what}. Try again later.` }
  for (const id of unanswered) passBack(JSON.stringify({ jsonrpc: '2.0', id, error }))
}

function parse(line: string): { id?: unknown; method?: unknown } {
  try {
    return { ...(JSON.parse(line) as object) }
  } catch {
    return {}
  }
}
