import { mkdtempSync, rmSync } from 'node:fs'
import { connect } from 'node:net'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { Readable } from 'node:stream'
import { setImmediate as nextTick } from 'node:timers/promises'
import * as fc from 'fast-check'
import { afterAll, expect, test } from 'vitest'
import { readLines, toLine } from './lines.ts'
import { serve } from './server.ts'

const seeded = { seed: 7777, numRuns: 100 }
const cuts = fc.array(fc.nat(), { maxLength: 12 })
const text = fc.string({ unit: fc.constantFrom(...Array.from('a "\\\n\r\0é€😀\u2028')) })

const dir = mkdtempSync(join(tmpdir(), 'colony-rpc-'))
const path = join(dir, 'socket')
const stop = await serve(path, {
  methods: {
    echo: (params) => params,
    slowEcho: (params) => nextTick(params),
    fail: () => Promise.reject(new Error('No.')),
  },
})
afterAll(async () => {
  await stop()
  rmSync(dir, { recursive: true })
})

function chunksOf(whole, cuts) {
  const bytes = Buffer.from(whole)
  const ends = [...cuts.map((cut) => cut % (bytes.length + 1)), bytes.length].sort((a, b) => a - b)
  return ends.map((end, at) => bytes.subarray(ends[at - 1] ?? 0, end))
}

async function exchange(chunks) {
  const socket = connect(path)
  const lines = Array.fromAsync(readLines(socket), (line) => JSON.parse(line))
  for (const chunk of chunks) {
    socket.write(chunk)
    await nextTick()
  }
  socket.end()
  return lines
}

test('messages survive being cut anywhere, also inside a character', async () => {
  const property = fc.property(fc.array(text), cuts, async (texts, cuts) => {
    const chunks = chunksOf(texts.map((text) => toLine({ text })).join(''), cuts)
    const lines = await Array.fromAsync(readLines(Readable.from(chunks)))
    expect(lines.map((line) => JSON.parse(line).text)).toEqual(texts)
  })
  await fc.assert(property, seeded)
})

test('the limit is on each line, however it arrives', async () => {
  const property = fc.property(fc.array(fc.nat(11)), cuts, async (lengths, cuts) => {
    const chunks = chunksOf(lengths.map((length) => 'a'.repeat(length)).join('\n'), cuts)
    const reading = Array.fromAsync(readLines(Readable.from(chunks), 10))
    if (lengths.includes(11)) await expect(reading).rejects.toThrow('longer than 10')
    else expect(await reading).toHaveLength(lengths.filter(Boolean).length)
  })
  await fc.assert(property, seeded)
})

test('each line gets one answer, in order, and a bad line spoils no other', async () => {
  const id = fc.oneof(fc.integer(), text, fc.constantFrom(null, undefined))
  const line = fc.tuple(id, text).chain(([id, text]) => {
    const call = (method, more) => toLine({ id, method, params: { text }, ...more })
    const answer = (outcome) => [[id ?? null, outcome]]
    return fc.constantFrom(
      [call('echo'), answer({ text })],
      [call('slowEcho', { unknown: 1 }).replace(/\n$/, '\r\n'), answer({ text })],
      [call('fail'), answer(-32603)],
      [call('Echo'), answer(-32601)],
      [call('constructor'), answer(-32601)],
      [call(null), answer(-32601)],
      [call('echo', { jsonrpc: '1.0' }), answer(-32600)],
      ['null\n', [[null, -32600]]],
      [call(7), [[null, -32700]]],
      [`[${call('echo').trim()}]\n`, [[null, -32700]]],
      [`${call('echo').slice(0, -2)}\n`, [[null, -32700]]],
      ['\n', []],
    )
  })
  const property = fc.property(fc.array(line), cuts, async (lines, cuts) => {
    const answers = await exchange(chunksOf(lines.map(([sent]) => sent).join(''), cuts))
    expect(answers.map(({ id, error, result }) => [id, error?.code ?? result])).toEqual(
      lines.flatMap(([, expected]) => expected),
    )
  })
  await fc.assert(property, seeded)
})

test('a line of 10 MiB is answered, and a longer one ends the connection', async () => {
  const call = (bytes) => toLine({ id: 1, method: 'fail' }).padStart(bytes + 1)
  expect(await exchange([call(10 * 2 ** 20)])).toHaveLength(1)
  expect(await exchange([call(10 * 2 ** 20 + 1)]).catch(() => [])).toEqual([])
})
