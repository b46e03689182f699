import { readdirSync, readFileSync } from 'node:fs'
import { mkdtempDisposable } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { readEnvironment } from './environment.ts'
import { openLog } from './log.ts'

test('a log keeps its last lines, in two files of bounded size', async () => {
  await using home = await mkdtempDisposable(join(tmpdir(), 'colony-log-'))
  const log = openLog('busy', readEnvironment({ COLONY_HOME: home.path }), 1000)
  for (let count = 0; count < 100; count++) log.info({ count })

  const dir = join(home.path, 'logs')
  expect(readdirSync(dir)).toEqual(['busy.log', 'busy.log.1'])
  const text = ['busy.log.1', 'busy.log'].map((name) => readFileSync(join(dir, name))).join('')
  const counts = text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line).count)
  expect(text.length).toBeLessThan(2200)
  expect(counts).toEqual(counts.map((_, index) => 100 - counts.length + index))
})
