import type { Readable } from 'node:stream'
import type { Output } from '#proto'
import type { Command, ProcessHost } from './contract.ts'

const maxOutputBytes = 16 * 1024 * 1024

export interface RunOptions {
  stdin?: string | Buffer
  /** Kills the process. The run still resolves. */
  signal?: AbortSignal
}

/** Runs a command in a sandbox, and gives its output in place of logging it. */
export async function runToEnd(
  host: ProcessHost,
  id: string,
  command: Command,
  { stdin = '', signal }: RunOptions = {},
): Promise<Output<'exec'>> {
  const child = await host.spawn(id, command)
  const kill = () => child.kill('SIGKILL')
  if (signal?.aborted) kill()
  signal?.addEventListener('abort', kill)
  child.stdin.end(stdin)
  const [stdout, stderr, { exitCode }] = await Promise.all([
    collect(child.stdout),
    collect(child.stderr),
    child.exited.finally(() => signal?.removeEventListener('abort', kill)),
  ])
  const truncated = stdout.truncated || stderr.truncated
  return { exitCode, stdout: stdout.text, stderr: stderr.text, truncated }
}

async function collect(stream: Readable): Promise<{ text: string; truncated: boolean }> {
  const chunks: Buffer[] = []
  let bytes = 0
  for await (const chunk of stream as AsyncIterable<Buffer>) {
    if (bytes < maxOutputBytes) chunks.push(chunk.subarray(0, maxOutputBytes - bytes))
    bytes += chunk.length
  }
  return { text: Buffer.concat(chunks).toString(), truncated: bytes > maxOutputBytes }
}
