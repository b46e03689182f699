import { once } from 'node:events'
import { connect, type Socket } from 'node:net'
import { ColonyError, type ErrorBody } from '#proto'
import { errorCodes, readLines, toLine } from './lines.ts'

interface Response<T> {
  result: T
  error?: { code: number; message: string; data?: ErrorBody }
}

/** Undefined when nothing listens there. */
export async function tryConnect(path: string): Promise<Socket | undefined> {
  const socket = connect(path).on('error', () => socket.destroy())
  return once(socket, 'connect').then(
    () => socket,
    () => undefined,
  )
}

/** Sends one call and yields each result until the connection ends. A stream has many. */
export async function* results<T>(socket: Socket, method: string, params: object) {
  try {
    socket.write(toLine({ id: 1, method, params }))
    for await (const line of readLines(socket)) {
      const { result, error } = JSON.parse(line) as Response<T>
      if (error?.data) throw ColonyError.fromBody(error.data)
      if (error?.code === errorCodes.method) throw new ColonyError('unsupported', error.message)
      if (error) throw new ColonyError('internal', error.message)
      yield result
    }
  } finally {
    socket.destroy()
  }
}
