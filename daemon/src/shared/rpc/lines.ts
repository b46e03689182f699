const newline = 0x0a

export const errorCodes = {
  parse: -32700,
  request: -32600,
  method: -32601,
  params: -32602,
  other: -32603,
}

/** Splits a byte stream into its non-empty lines. Throws at a line longer than `maxBytes`. */
export async function* readLines(source: AsyncIterable<Buffer>, maxBytes = Infinity) {
  let pieces: Buffer[] = []
  let bytes = 0
  const add = (piece: Buffer) => {
    bytes += piece.length
    if (bytes > maxBytes) throw new Error(`A line is longer than ${maxBytes} bytes.`)
    pieces.push(piece)
  }
  const take = () => {
    const line = Buffer.concat(pieces).toString().trim()
    pieces = []
    bytes = 0
    return line ? [line] : []
  }

  for await (let chunk of source) {
    for (let end; (end = chunk.indexOf(newline)) >= 0; chunk = chunk.subarray(end + 1)) {
      add(chunk.subarray(0, end))
      yield* take()
    }
    add(chunk)
  }
  yield* take()
}

export const toLine = (message: object): string =>
  `${JSON.stringify({ jsonrpc: '2.0', ...message })}\n`
