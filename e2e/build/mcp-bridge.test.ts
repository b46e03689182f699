import { once } from 'node:events'
import { readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { mkdtempDisposable } from 'node:fs/promises'
import { createServer } from 'node:net'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { execa } from 'execa'
import { expect, test } from 'vitest'
import { installBridge, toolSocketName } from '../../daemon/src/shared/mcp/install-bridge.ts'

test('a call that is cut short fails, and only one that nobody read is repeated', async () => {
  await using state = await mkdtempDisposable(join(tmpdir(), 'colony-bridge-'))
  const { command, args } = installBridge({ onHost: state.path, inside: state.path })
  const bridge = execa(command, args, { extendEnv: false })
  const answers = createInterface(bridge.stdout)[Symbol.asyncIterator]()
  const ask = async (id, method) => {
    bridge.stdin.write(`${JSON.stringify({ jsonrpc: '2.0', id, method })}\n`)
    return JSON.parse((await answers.next()).value)
  }

  const heard: string[] = []
  let isDying = true
  await using server = createServer({ pauseOnConnect: true }, (socket) => {
    if (isDying) socket.destroy()
    isDying = false
    createInterface(socket).on('line', (line) => {
      const { id, method } = JSON.parse(line)
      heard.push(method)
      if (method === 'crash') socket.destroy()
      else socket.write(`${JSON.stringify({ id, result: {} })}\n`)
    })
  })
  await once(server.listen(join(state.path, toolSocketName)), 'listening')

  expect(await ask(0, 'unread')).toEqual({ id: 0, result: {} })
  expect((await ask(1, 'crash')).error.message).toContain('stopped before it answered')
  expect(await ask(2, 'ping')).toEqual({ id: 2, result: {} })
  expect(heard).toEqual(['unread', 'crash', 'ping'])
  bridge.stdin.end()
  expect((await bridge).exitCode).toBe(0)
})

test('the bridge is not written through a link in the state folder', async () => {
  await using state = await mkdtempDisposable(join(tmpdir(), 'colony-bridge-'))
  const precious = join(state.path, 'precious')
  writeFileSync(precious, 'kept')
  for (const name of ['mcp-bridge.cjs', 'mcp-bridge.cjs.draft']) {
    symlinkSync(precious, join(state.path, name))
  }
  installBridge({ onHost: state.path, inside: state.path })
  expect(readFileSync(precious, 'utf8')).toBe('kept')
})
