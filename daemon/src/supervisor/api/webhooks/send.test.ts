import { once } from 'node:events'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { expect, test } from 'vitest'
import { newSecret, send } from './send.ts'

test('a receiver that never answers is given up on', async () => {
  await using server = createServer(() => undefined).listen(0, '127.0.0.1')
  await once(server, 'listening')
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`
  const event = { type: 'colony_removed', colonyId: 'a', sequence: 1, at: '' } as const
  const failure = await send(
    { id: 'w', url, secret: newSecret() },
    event,
    new AbortController().signal,
    100,
  )
  server.closeAllConnections()
  expect(failure).toBe('It did not answer within 0.1 s.')
})
