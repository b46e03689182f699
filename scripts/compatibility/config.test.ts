import { expect, test } from 'vitest'
import { configBreaks, readSettings } from './config.ts'
import { describeConfig } from './describe-config.ts'
import { readReleased } from './releases.ts'

const released = JSON.parse(readReleased('0.1.0', 'config.json'))

// Each row gives the real parser other text than was written, as if it had changed.
test.for([
  ['pool.size is gone', 'pool.size', /size/, 'count'],
  ['services.web.workingDir = "word" is refused', 'services.NAME.working_dir', /workingDir/, 'x'],
  ['services.web.working-dir = "word" is refused', 'services.NAME.working_dir', /working-dir/, 'x'],
  ['services = [{ name = "web", port = 3000 }] is refused', 'services.NAME.port', /name/, 'x'],
  ['colony.name = "word" is refused', 'name', /^colony/, 'x'],
  ['pool.size = "3000" is refused', 'pool.size', /"3000"/, '"x"'],
  ['network.host_ports = 3000 is refused', 'network.host_ports', /= 3000/, '= "x"'],
  ['database.type = "mariadb" is refused', 'database.type', /mariadb/, 'x'],
  ['dns.enabled = "off" no longer means dns.enabled = "no"', 'dns.enabled', /off/, 'on'],
  ['"rebase" now means merge.strategy = "squash"', 'merge.strategy', /rebase/i, 'squash'],
])('a file breaks when %s', ([found, key, from, to]) => {
  const read = (toml) => readSettings(toml.replace(from, to))
  expect(configBreaks({ [key]: released[key] }, read).join('\n')).toContain(found)
})

test('the daemon may hold a setting in another shape', () => {
  const read = (toml) => ({ wrapped: readSettings(toml) })
  expect(configBreaks({ memory: released['limits.memory'] }, read)).toEqual([])
})

test('the next baseline would have every released key, with the aliases of its values', () => {
  const described = describeConfig()
  expect(Object.keys(described)).toEqual(expect.arrayContaining(Object.keys(released)))
  expect(described['database.type'].values).toContainEqual(
    expect.arrayContaining(['"mysql"', '"mariadb"']),
  )
})
