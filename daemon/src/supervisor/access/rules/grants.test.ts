import { expect, test } from 'vitest'
import { permissionsOf } from '#proto'
import { requireAllOf, requirePermission, within } from './grants.ts'

const callerWith = (role) => ({ name: 'ada', via: 'browser', permissions: permissionsOf(role) })

test.for([
  ['viewer', 'colonies:read'],
  ['member', 'merges:write'],
  ['admin', 'audit:read'],
  [['agents:write'], 'agents:read'],
])('%j has %s', ([role, permission]) => {
  expect(() => requirePermission(callerWith(role), permission)).not.toThrow()
})

test.for([
  ['viewer', 'terminals:write'],
  ['viewer', 'users:read'],
  ['member', 'audit:read'],
  [['agents:read'], 'agents:write'],
  [['agents:write'], 'colonies:read'],
  [[], 'colonies:read'],
])('%j lacks %s, and is told so', ([role, permission]) => {
  expect(() => requirePermission(callerWith(role), permission)).toThrow(
    expect.objectContaining({ code: 'forbidden', details: { permission } }),
  )
})

test('a role is handed out only by someone who has all of it', () => {
  expect(() => requireAllOf(callerWith('member'), 'member')).not.toThrow()
  expect(() => requireAllOf(callerWith('member'), 'admin')).toThrow('users:read')
  expect(() => requireAllOf(callerWith(['users:write']), 'viewer')).toThrow('colonies:read')
})

test('a role narrows permissions and never widens them', () => {
  const viewer = permissionsOf('viewer')
  expect(within(viewer, undefined)).toEqual(viewer)
  expect(within(viewer, 'admin')).toEqual(viewer)
  expect(within(viewer, ['agents:write', 'users:read'])).toEqual(['agents:read'])
  expect(within(viewer, [])).toEqual([])
})
