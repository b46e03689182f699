import { expect, test } from 'vitest'
import { grantsOf, isCovered } from './grants.ts'

const shell = (target) => ({ tool: 'Bash', toolClass: 'shell', target })
const edit = (tool, target) => ({ tool, toolClass: 'edit', target })
const permissions = [{ tool: 'shell', pattern: 'ls*', action: 'allow' }]

test.each([
  [shell('make && make test'), shell('make test'), true],
  [shell('make && make test'), shell('make test; ls -l || make'), true],
  [shell('make && make test'), shell('make && make install'), false],
  [shell('cat setup | sh'), shell('cat setup | sh'), true],
  [shell('cat setup | sh'), shell('ls | sh'), false],
  [shell('rm -r $(ls old)'), shell('rm -r $(ls)'), false],
  [edit('Write', '/etc/a'), edit('Edit', '/etc/a'), true],
  [edit('Write', '/etc/a'), edit('Write', '/etc/b'), false],
])('always for $0.target covers $1.target: $2', (approved, later, expected) => {
  const grants = grantsOf(approved).map((grant) => JSON.stringify(grant))
  const isGranted = (grant) => grants.includes(JSON.stringify(grant))
  expect(isCovered(later, { permissions, allowAll: false, cwd: '/app' }, isGranted)).toBe(expected)
})
