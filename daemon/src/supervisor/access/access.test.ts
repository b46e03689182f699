import { expect, test, vi } from 'vitest'
import { permissionsOf } from '#proto'
import { hourMs, openAccess } from './fixtures/access.ts'
import { newUser } from './users.ts'

async function withToken(role = 'admin') {
  const opened = await openAccess()
  const { users, credentials } = opened.access
  users.save(newUser('ada', 'member'))
  return {
    ...opened,
    ...credentials.issue({ kind: 'token', user: 'ada', name: 'ci', role }, hourMs),
  }
}

test('a secret is kept only as its hash', async () => {
  const { state, credential, secret } = await withToken()
  const rows = JSON.stringify(state.sql('SELECT * FROM credentials').all())
  expect(rows).toContain(credential.id)
  expect(rows).not.toContain(secret.replace('colony_', ''))
})

test.for(['link', 'session', 'share', 'preview'])('a %s is no bearer token', async (kind) => {
  const { access } = await openAccess()
  const { secret } = access.credentials.issue({ kind, user: 'owner' }, hourMs)
  expect(access.find(kind, secret)?.name).toBe('owner')
  await expect(access.requireBearer(secret)).rejects.toMatchObject({ code: 'unauthorized' })
})

test("nothing, a part of the owner's token and a JWT with no provider are refused", async () => {
  const { access, ownerToken } = await openAccess()
  for (const secret of [undefined, '', ownerToken.slice(0, -1), 'a.b.c'])
    await expect(access.requireBearer(secret)).rejects.toMatchObject({ code: 'unauthorized' })
})

test('a token can do no more than its user can now', async () => {
  const { access, secret } = await withToken()
  expect(access.find('token', secret)?.permissions).toEqual(permissionsOf('member'))
  access.users.save(newUser('ada', 'viewer'))
  expect(access.find('token', secret)?.permissions).toEqual(permissionsOf('viewer'))
  access.users.save({ ...newUser('ada', 'viewer'), isDisabled: true })
  expect(access.find('token', secret)).toBeUndefined()
})

test('a token ends at the moment that it expires', async () => {
  const { access, secret } = await withToken()
  vi.advanceTimersByTime(hourMs - 1)
  expect(access.find('token', secret)?.via).toBe('token ci')
  vi.advanceTimersByTime(1)
  expect(access.find('token', secret)).toBeUndefined()
})

test('what was got with a token has its limits, and ends with it', async () => {
  const { access, credential } = await withToken('viewer')
  const child = { kind: 'session', user: 'ada', parentId: credential.id }
  const { secret } = access.credentials.issue(child, 9 * hourMs)
  expect(access.find('session', secret)).toMatchObject({
    permissions: permissionsOf('viewer'),
    expiresAtMs: Date.parse(credential.expiresAt),
  })
  access.credentials.revoke(credential.id)
  expect(access.find('session', secret)).toBeUndefined()
})

test.for([
  ['revoked', (access, id) => access.credentials.revoke(id)],
  ['demoted', (access) => access.users.save(newUser('ada', 'viewer'))],
  ['expired', () => vi.advanceTimersByTime(hourMs)],
])('a connection is told once when it is %s, and not when it is promoted', async ([, lose]) => {
  const { access, credential, secret } = await withToken()
  const onLost = vi.fn()
  access.watch(await access.requireBearer(secret), onLost)
  access.users.save(newUser('ada', 'admin'))
  expect(onLost).not.toHaveBeenCalled()
  lose(access, credential.id)
  expect(onLost).toHaveBeenCalledOnce()
  access.users.save(newUser('ada', []))
  expect(onLost).toHaveBeenCalledOnce()
})
