import { expect, test } from 'vitest'
import { censorOf, censorValue } from './censor.ts'
import { stillMatches } from './search.ts'
import { secretsIn } from './values.ts'

const pem = 'first-line-of-a-long-key\nsecond-line-of-a-long-key'
const censor = censorOf(
  Object.entries({
    NODE_ENV: 'development',
    PORT: '3000',
    APP_URL: 'http://localhost:3000',
    DB_PASSWORD: 'idle',
    SIGNING: 'a"b/c+9Zq(1',
    DATABASE_URL: 'postgres://app:hunter22@db/app',
    CERT: pem,
  }).flatMap(([name, value]) => secretsIn(name, value)),
)

test.each([
  ['development at http://localhost:3000, sidled', 'development at http://localhost:3000, sidled'],
  ['it is idle, \x1b[32midle', 'it is [redacted], \x1b[32m[redacted]'],
  ['xa"b/c+9Zq(1 a\\"b/c+9Zq(1 a%22b%2Fc%2B9Zq(1', 'x[redacted] [redacted] [redacted]'],
  ['wrong password hunter22', 'wrong password [redacted]'],
  ['+second-line-of-a-long-key', '+[redacted]'],
  ['mysql://root:p@ss@db/x', 'mysql://root:[redacted]@db/x'],
  ['OLD_TOKEN=abc next', 'OLD_TOKEN=[redacted] next'],
  [
    `colony_changed colony_${'a'.repeat(32)} ghp_${'b'.repeat(36)}`,
    'colony_changed [redacted] [redacted]',
  ],
  [`${'.'.repeat(100)} a"b/c+…`, `${'.'.repeat(100)} [redacted]…`],
])('censors %j', (text, shown) => {
  expect(censor(text)).toBe(shown)
})

test("ids and states stay, but not in a tool's input", () => {
  const value = { state: 'idle', env: { A: '1' }, input: { name: 'idle', hunter22: 1 } }
  expect(censorValue(value, censor)).toEqual({
    state: 'idle',
    env: { A: '[redacted]' },
    input: { name: '[redacted]', '[redacted]': 1 },
  })
})

test('a search finds what is around a secret, and no part of it', () => {
  const found = ['Wrong pass', 'hunt', 'wrong h'].map((search) =>
    stillMatches('wrong password hunter22', search, censor),
  )
  expect(found).toEqual([true, false, false])
})
