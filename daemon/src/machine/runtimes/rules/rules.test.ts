import semver from 'semver'
import { expect, test } from 'vitest'
import { rangesFor } from './managers.ts'
import { newestFitting, rangeOf } from './ranges.ts'

const today = new Date('2026-03-01')

test.for([
  ['node', '22', '22.9.1', '24.0.0'],
  ['node', 'v20.11.1', '20.11.1', '20.11.2'],
  ['node', '>=18', '23.0.0', '16.20.0'],
  ['node', 'lts/*', '24.1.0', '25.0.0'],
  ['node', 'lts/-1', '22.1.0', '24.0.0'],
  ['node', 'lts/Iron', '20.3.0', '22.0.0'],
  ['node', 'latest', '25.0.0', '22.0.0'],
  ['python', '3.1', '3.1.4', '3.12.0'],
  ['python', '>=3.9,<3.12', '3.11.2', '3.12.0'],
  ['python', '~=3.10', '3.13.0', '3.9.0'],
  ['python', '~=3.10.2', '3.10.9', '3.11.0'],
  ['go', 'go1.22', '1.22.5', '1.23.0'],
  ['rust', 'stable', '1.83.0', '1.85.0-nightly'],
] as const)('%s %s takes %s, but not %s', ([language, wanted, yes, no]) => {
  const range = rangeOf(language, wanted, today) ?? 'none'
  expect([yes, no].filter((version) => semver.satisfies(version, range))).toEqual([yes])
})

test.for(['', 'lts/nope', '--help', 'https://example.test/node.tgz'])(
  '%j is no version',
  (text) => {
    expect(rangeOf('node', text, today)).toBeNull()
  },
)

test('a range gives the newest release that runs on the Node, and a pin gives itself', () => {
  const releases = [
    { version: '9.2.0', engines: { node: '>=18' } },
    { version: '9.10.0', engines: { node: '>=18' } },
    { version: '10.0.0', engines: { node: '>=22' } },
  ]
  expect(newestFitting(releases, '>=9', '20.0.0')?.version).toBe('9.10.0')
  expect(newestFitting(releases, '10.0.0', '20.0.0')?.version).toBe('10.0.0')
})

test.for([
  ['pnpm', { manifest: '{"packageManager": "pnpm@9.1.0+sha512.ab"}' }, '9.1.0'],
  ['pnpm', { manifest: '{"packageManager": "yarn@4.1.0"}' }, null],
  ['pnpm', { pnpmLock: "lockfileVersion: '6.0'\n" }, '8'],
  ['yarn', { yarnLock: '# yarn lockfile v1\n' }, '1'],
  ['yarn', { yarnLock: '__metadata:\n  version: 6\n' }, '2 || 3'],
  ['yarn', { manifest: '{"packageManager": "yarn@3.2.0"}', yarnSettings: 'yarnPath: y.cjs' }, null],
] as const)('%s with %j accepts %s', ([manager, files, accepted]) => {
  const empty = { manifest: '', pnpmLock: '', yarnLock: '', yarnSettings: '' }
  expect(rangesFor(manager, { ...empty, ...files }).accepted).toBe(accepted)
})
