import { mkdtempDisposableSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { StateDb } from '../../state/index.ts'
import { Outbox, type WebhookRecord } from './outbox.ts'

test('a backlog outlives the log, and a full one drops its oldest and says so', () => {
  using dir = mkdtempDisposableSync(join(tmpdir(), 'outbox-'))
  const db = new StateDb(join(dir.path, 'colony.db'))
  const outbox = new Outbox(db, 2)
  outbox.add({ id: 'w', events: ['colony_removed'], after: 0, dropped: 0 } as WebhookRecord)
  for (const colonyId of ['a', 'b', 'c']) {
    db.commit({ type: 'colony_removed', colonyId }, () => undefined)
    db.commit({ type: 'request_closed', requestId: 'r' }, () => undefined)
    outbox.fill()
  }
  db.sql('DELETE FROM events').run()
  expect(outbox.next('w')).toMatchObject({ colonyId: 'b', sequence: 3 })
  expect(outbox.webhooks()).toMatchObject([{ dropped: 1 }])
  outbox.remove('w')
  expect(outbox.backlogOf('w')).toBe(0)
  db.close()
})
