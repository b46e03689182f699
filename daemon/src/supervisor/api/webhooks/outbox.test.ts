import { mkdtempDisposableSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { Store } from '../../state/index.ts'
import { Outbox, type WebhookRecord } from './outbox.ts'

test('a backlog outlives the log, and a full one drops its oldest and says so', () => {
  using dir = mkdtempDisposableSync(join(tmpdir(), 'outbox-'))
  const store = new Store(join(dir.path, 'colony.db'))
  const outbox = new Outbox(store, 2)
  outbox.add({ id: 'w', events: ['colony_removed'], after: 0, dropped: 0 } as WebhookRecord)
  for (const colonyId of ['a', 'b', 'c']) {
    store.commit({ type: 'colony_removed', colonyId }, () => undefined)
    store.commit({ type: 'request_closed', requestId: 'r' }, () => undefined)
    outbox.fill()
  }
  store.sql('DELETE FROM events').run()
  expect(outbox.next('w')).toMatchObject({ colonyId: 'b', sequence: 3 })
  expect(outbox.webhooks()).toMatchObject([{ dropped: 1 }])
  outbox.remove('w')
  expect(outbox.backlogOf('w')).toBe(0)
  store.close()
})
