import { appendFileSync, mkdirSync, renameSync } from 'node:fs'
import { join } from 'node:path'
import type { LogLine } from '#proto'
import { readOrEmpty } from '../../shared/system/index.ts'

const defaultSegmentBytes = 1024 * 1024

/**
 * A colony's log: numbered lines in two files, of which the older is dropped when the newer is
 * full. It is on disk so that it costs an idle colony no memory and outlives the keeper.
 */
export class LogRing {
  readonly #dir: string
  readonly #segmentBytes: number
  readonly #listeners = new Set<(lines: LogLine[]) => void>()
  #lastSequence: number
  #currentBytes: number
  #endsMidLine: boolean

  constructor(dir: string, segmentBytes = defaultSegmentBytes) {
    this.#dir = dir
    this.#segmentBytes = segmentBytes
    const current = readOrEmpty(this.#pathOf('current'))
    this.#currentBytes = Buffer.byteLength(current)
    this.#endsMidLine = current !== '' && !current.endsWith('\n')
    this.#lastSequence = this.read(0).at(-1)?.sequence ?? 0
  }

  /** Gives the number of bytes that the lines take. */
  append(source: string, texts: readonly string[]): number {
    const at = new Date().toISOString()
    const lines = texts.map((text) => ({ sequence: ++this.#lastSequence, at, source, text }))
    let batch = ''
    let total = 0
    for (const line of lines) {
      batch += `${JSON.stringify(line)}\n`
      if (line !== lines.at(-1) && this.#currentBytes + batch.length < this.#segmentBytes) continue
      total += this.#writeBatch(batch)
      batch = ''
    }
    for (const listener of this.#listeners) listener(lines)
    return total
  }

  read(after: number): LogLine[] {
    return `${readOrEmpty(this.#pathOf('previous'))}\n${readOrEmpty(this.#pathOf('current'))}`
      .split('\n')
      .flatMap(parseLine)
      .filter((line) => line.sequence > after)
  }

  /** Gives the way to stop listening. */
  onAppend(listener: (lines: LogLine[]) => void): () => void {
    this.#listeners.add(listener)
    return () => this.#listeners.delete(listener)
  }

  #writeBatch(batch: string): number {
    const bytes = Buffer.from(this.#endsMidLine ? `\n${batch}` : batch)
    try {
      if (this.#currentBytes === 0) mkdirSync(this.#dir, { recursive: true })
      if (this.#currentBytes >= this.#segmentBytes) {
        renameSync(this.#pathOf('current'), this.#pathOf('previous'))
        this.#currentBytes = 0
      }
      appendFileSync(this.#pathOf('current'), bytes)
      this.#currentBytes += bytes.length
      this.#endsMidLine = false
    } catch {
      // A full disk costs log lines, not the colony.
      this.#endsMidLine = true
    }
    return bytes.length
  }

  #pathOf(segment: 'current' | 'previous'): string {
    return join(this.#dir, `${segment}.jsonl`)
  }
}

function parseLine(text: string): LogLine[] {
  try {
    return text ? [JSON.parse(text) as LogLine] : []
  } catch {
    // Cut short by a crash or a full disk.
    return []
  }
}
