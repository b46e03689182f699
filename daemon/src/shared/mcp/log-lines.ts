import { z } from 'zod'
import type { LogLine } from '#proto'

export const lineCount = z.int().min(1).max(2000).default(100).describe('How many of the last.')

export async function lastLines(log: AsyncIterable<LogLine | LogLine[]>, count: number) {
  const lines = (await Array.fromAsync(log)).flat().slice(-count)
  return lines.map(({ source, text }) => `${source} | ${text}`).join('\n') || 'The log is empty.'
}
