import { get, type IncomingMessage } from 'node:http'
import { ColonyError, type Output } from '#proto'

const maxBodyBytes = 2 * 1024 * 1024

interface Target {
  colony: string
  port: number
  socket: string
  path: string
}

/** For the dashboard, which may read nothing from a preview's origin. */
export async function fetchPreview(
  target: Target,
  signal: AbortSignal,
  timeoutMs = 10_000,
): Promise<Output<'fetchPreview'>> {
  const startMs = performance.now()
  const response = await ask(target, AbortSignal.any([signal, AbortSignal.timeout(timeoutMs)]))
  return {
    status: response.statusCode ?? 0,
    contentType: response.headers['content-type'] ?? null,
    ...(await readBody(response)),
    durationMs: Math.round(performance.now() - startMs),
  }
}

function ask({ colony, port, socket, path }: Target, signal: AbortSignal) {
  const host = `localhost:${port}`
  const { pathname, search } = new URL(`http://${host}${path}`)
  const options = { socketPath: socket, path: pathname + search, agent: false, signal }
  return new Promise<IncomingMessage>((resolve, reject) => {
    get({ ...options, headers: { host, accept: '*/*' } }, resolve).on('error', (cause) => {
      const message = `Port ${port} of ${colony} gave no HTTP response${signal.aborted ? ' in time' : ''}.`
      reject(
        new ColonyError('unavailable', message, { hint: `See why: colony logs ${colony}`, cause }),
      )
    })
  })
}

async function readBody(response: IncomingMessage) {
  const chunks: Buffer[] = []
  let bytes = 0
  try {
    for await (const chunk of response as AsyncIterable<Buffer>) {
      chunks.push(chunk)
      bytes += chunk.length
      if (bytes > maxBodyBytes) break
    }
  } catch {
    // What came of an answer that was cut short is still worth showing.
  }
  return {
    body: Buffer.concat(chunks).toString('utf8', 0, maxBodyBytes),
    truncated: bytes > maxBodyBytes || !response.complete,
  }
}
