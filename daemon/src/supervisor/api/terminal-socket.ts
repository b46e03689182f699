import type { WebSocket } from 'ws'
import { ColonyError, streamFrame, ToTerminal, type FromTerminal } from '#proto'
import type { AttachedTerminal } from '../../contracts/keeper/index.ts'
import { attachTerminal, type Colony, type TerminalPorts } from '../colonies/index.ts'
import { framesOf, parseMessage, readStart, type Frames } from './frames.ts'

/** Joins a WebSocket to a terminal, as proto's terminals.ts describes. */
export async function terminalOverSocket(
  colony: Colony,
  socket: WebSocket,
  gone: AbortSignal,
  ports: TerminalPorts,
) {
  const frames = framesOf(socket)
  try {
    const start = await readStart(ToTerminal, frames)
    if (!start) return
    const terminal = await attachTerminal(colony, start, gone, ports)
    await Promise.race([passInput(frames, terminal), passOutput(terminal, socket)])
  } catch (error) {
    await send(socket, { type: 'error', error: ColonyError.from(error).toJSON() })
  }
}

async function passInput(frames: Frames, terminal: AttachedTerminal): Promise<void> {
  for await (const [data, isBinary] of frames) {
    const message = isBinary ? undefined : parseMessage(ToTerminal, data)
    if (!message) await terminal.write(data.subarray(1))
    else if (message.type === 'resize') await terminal.resize(message)
  }
}

/** Waiting for each frame leaves a stalled client's backlog with the keeper, which drops it. */
async function passOutput(terminal: AttachedTerminal, socket: WebSocket): Promise<void> {
  for await (const update of terminal.updates) await send(socket, update)
}

function send(socket: WebSocket, update: Buffer | FromTerminal): Promise<unknown> {
  const frame = Buffer.isBuffer(update) ? streamFrame('stdout', update) : JSON.stringify(update)
  return new Promise((sent) => socket.send(frame, sent))
}
