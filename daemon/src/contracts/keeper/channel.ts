import type { Socket } from 'node:net'
import { Transform, type TransformCallback } from 'node:stream'

/** A frame is its kind (one byte), its length (four) and its payload. */
const headerBytes = 5
const kinds = ['message', 'stdin', 'stdout', 'stderr'] as const

export interface Frame {
  kind: (typeof kinds)[number]
  payload: Buffer
}

/**
 * One connection to the keeper, which carries one call. Nothing is multiplexed, so a slow reader
 * holds back only its own call, and a caller's death is the end of its connection.
 */
export class Channel {
  readonly closed: Promise<void>
  wasClosedHere = false
  readonly #socket: Socket
  readonly #frames: AsyncIterator<Frame, undefined>

  constructor(socket: Socket) {
    const decoder = new FrameDecoder()
    this.#socket = socket
    this.#frames = socket.pipe(decoder)[Symbol.asyncIterator]()
    this.closed = new Promise((resolve) => socket.once('close', () => resolve()))
    void this.closed.then(() => decoder.end())
    socket.on('error', () => socket.destroy())
  }

  /** The next frame, or nothing once the connection has ended. */
  async receive(): Promise<Frame | undefined> {
    return (await this.#frames.next()).value
  }

  /** Resolves when the frame is on its way, or the other side is gone. */
  send(kind: Frame['kind'], payload: Buffer): Promise<void> {
    const header = Buffer.allocUnsafe(headerBytes)
    header.writeUInt8(kinds.indexOf(kind))
    header.writeUInt32BE(payload.length, 1)
    return new Promise((resolve) => {
      this.#socket.write(Buffer.concat([header, payload]), () => resolve())
    })
  }

  sendMessage(message: unknown): Promise<void> {
    return this.send('message', Buffer.from(JSON.stringify(message)))
  }

  /** Lets the other side read all that was sent. Closing with its input unread would reset it. */
  end(): void {
    this.#socket.unpipe().resume().end()
  }

  /** To the reader on this side, it is as if the other side had gone. */
  cutOff(): void {
    this.#socket.destroy()
  }

  close(): void {
    this.wasClosedHere = true
    this.#socket.destroy()
  }
}

export const messageOf = (frame: Frame): unknown => JSON.parse(frame.payload.toString())

class FrameDecoder extends Transform {
  #pending: Buffer = Buffer.alloc(0)

  constructor() {
    super({ readableObjectMode: true })
  }

  override _transform(chunk: Buffer, _encoding: string, done: TransformCallback): void {
    let bytes = this.#pending.length > 0 ? Buffer.concat([this.#pending, chunk]) : chunk
    while (bytes.length >= headerBytes) {
      const end = headerBytes + bytes.readUInt32BE(1)
      if (bytes.length < end) break
      this.push({ kind: kinds[bytes.readUInt8()], payload: bytes.subarray(headerBytes, end) })
      bytes = bytes.subarray(end)
    }
    this.#pending = bytes
    done()
  }
}
