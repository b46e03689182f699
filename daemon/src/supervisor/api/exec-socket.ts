import type { Readable } from 'node:stream'
import type { WebSocket } from 'ws'
import { z } from 'zod'
import { ColonyError, operations, streamFrame, type FromProcess, type ToProcess } from '#proto'
import type { AttachedProcess } from '../../contracts/keeper/index.ts'
import { spawnInside, type Colony, type CommandPorts } from '../colonies/index.ts'
import { framesOf, parseMessage, readStart, type Frames } from './frames.ts'

const Message = z.discriminatedUnion('type', [
  z.object({ type: z.literal('start'), command: operations.exec.input.shape.command }),
  z.object({ type: z.literal('end_of_input') }),
  z.object({ type: z.literal('signal'), signal: z.enum(['SIGINT', 'SIGTERM', 'SIGHUP']) }),
]) satisfies z.ZodType<ToProcess>

/** Joins a WebSocket to a command in the colony, as process-socket.ts describes. */
export async function execOverSocket(
  colony: Colony,
  socket: WebSocket,
  gone: AbortSignal,
  ports: CommandPorts,
) {
  const tell = (message: FromProcess) => socket.send(JSON.stringify(message))
  const frames = framesOf(socket)
  try {
    const start = await readStart(Message, frames)
    if (!start) return
    const child = await spawnInside(colony, start.command, ports)
    if (gone.aborted) child.kill('SIGKILL')
    gone.addEventListener('abort', () => child.kill('SIGKILL'))
    passInput(frames, child).catch(() => child.kill('SIGKILL'))
    await Promise.all([
      passOutput(child.stdout, 'stdout', socket),
      passOutput(child.stderr, 'stderr', socket),
    ])
    tell({ type: 'exit', ...(await child.exited) })
  } catch (error) {
    tell({ type: 'error', error: ColonyError.from(error).toJSON() })
  }
}

async function passInput(frames: Frames, child: AttachedProcess): Promise<void> {
  for await (const [data, isBinary] of frames) {
    if (isBinary) {
      if (child.stdin.writableEnded) continue
      await new Promise((written) => child.stdin.write(data.subarray(1), written))
      continue
    }
    const message = parseMessage(Message, data)
    if (message.type === 'signal') child.kill(message.signal)
    else if (message.type === 'end_of_input') child.stdin.end()
  }
}

async function passOutput(output: Readable, stream: 'stdout' | 'stderr', socket: WebSocket) {
  for await (const chunk of output as AsyncIterable<Buffer>) {
    await new Promise((sent) => socket.send(streamFrame(stream, chunk), sent))
  }
}
