import { mkdtempDisposableSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { expect, onTestFinished, test, vi } from 'vitest'
import { StateDb } from '../../state/index.ts'
import { listUptimes, noteUptime, watchUptimes } from './uptime.ts'

test('time runs on while the supervisor is down, but not for a sandbox that was lost', async () => {
  using dir = mkdtempDisposableSync(join(tmpdir(), 'colony-uptime-'))
  const db = new StateDb(join(dir.path, 'colony.db'))
  vi.useFakeTimers()
  onTestFinished(() => void vi.useRealTimers())
  const pass = (minutes) => vi.advanceTimersByTime(minutes * 60_000)
  const note = (id, ip) =>
    noteUptime(
      db,
      { id, name: id, origin: { checkout: '/app' }, agentName: 'claude', ip },
      new Date(),
    )
  const supervise = (...ids) =>
    watchUptimes({ db, now: () => new Date(), keeper: { call: () => ids.map((id) => ({ id })) } })

  await supervise()
  for (const id of ['kept', 'lost', 'stopped', 'kept']) note(id, '10.0.0.2')
  pass(2)
  note('stopped', null)
  pass(3)
  // An hour with no heartbeat.
  vi.setSystemTime(Date.now() + 60 * 60_000)
  await supervise('kept')
  note('lost', null)

  const minutes = listUptimes(db, new Date()).map(
    ({ fromMs, untilMs }) => (untilMs - fromMs) / 60_000,
  )
  expect(minutes).toEqual([65, 5, 2])
  db.close()
})
