import { expect, test } from 'vitest'
import { isAtLeast, parseVersion } from './version.ts'

test.each([
  ['v2.11.4 h1:abc=', '2.7', true],
  ['2.6.2', '2.7', false],
  ['jj 0.46.0-1a2b3c', '0.46', true],
  ['jj 0.9.0', '0.46', false],
  ['jj 1.0.0', '0.46', true],
])('%s is at least %s: %s', (output, minVersion, expected) => {
  expect(isAtLeast(parseVersion(output) ?? '', minVersion)).toBe(expected)
})
