import { expect, test } from 'vitest'
import { hourMs, openAccess } from './fixtures/access.ts'
import {
  addUser,
  changePassword,
  changeUser,
  createToken,
  issueLink,
  revokeToken,
} from './manage.ts'

const forbidden = { code: 'forbidden' }

test("a user's name is neither the owner's nor another user's", async () => {
  const { access, owner } = await openAccess()
  await addUser(access, owner, { name: 'ada', role: 'admin' })
  for (const name of ['owner', 'ada']) {
    await expect(addUser(access, owner, { name, role: 'viewer' })).rejects.toMatchObject({
      code: 'name_in_use',
    })
  }
  expect(access.users.list()).toMatchObject([{ name: 'ada', role: 'admin' }])
})

test('managing users gives no way to a higher role, nor power over one', async () => {
  const { access, owner, signedIn } = await openAccess()
  const clerk = signedIn('clerk', ['users:write'])
  signedIn('boss', 'admin')
  const { id } = createToken(access, owner, { name: 'ci', role: 'admin', expires: hourMs })
  for (const attempt of [
    () => addUser(access, clerk, { name: 'friend', role: 'member' }),
    () => changeUser(access, clerk, { name: 'clerk', role: 'admin' }),
    () => changeUser(access, clerk, { name: 'boss', role: [] }),
    () => issueLink(access, clerk, 'boss'),
    () => createToken(access, clerk, { name: 'mine', role: 'admin', expires: hourMs }),
    () => revokeToken(access, clerk, id),
  ])
    await expect(Promise.try(attempt)).rejects.toMatchObject(forbidden)
  expect(access.users.list().map(({ role }) => role)).toEqual(['admin', ['users:write']])
})

test("a token for another user may not exceed that user's role", async () => {
  const { access, owner, signedIn } = await openAccess()
  signedIn('ada', 'viewer')
  const create = (role) =>
    createToken(access, owner, { name: 'ci', user: 'ada', role, expires: hourMs })
  expect(() => create('member')).toThrow('may do more than ada')
  expect(access.find('token', create('viewer').token)?.name).toBe('ada')
})

test('a session cannot be revoked as if it were a token', async () => {
  const { access, owner, signedIn } = await openAccess()
  const { credentialId } = signedIn('ada', 'viewer')
  expect(() => revokeToken(access, owner, credentialId)).toThrow('No token has the id')
})

test("disabling a user ends their sessions and links for good, and nobody else's", async () => {
  const { access, owner, signedIn } = await openAccess()
  signedIn('ada', 'member')
  signedIn('bob', 'member')
  issueLink(access, owner, 'ada')
  await changeUser(access, owner, { name: 'ada', isDisabled: true })
  await changeUser(access, owner, { name: 'ada', isDisabled: false })
  expect(access.credentials.list('session').map(({ user }) => user)).toEqual(['bob'])
  expect(access.credentials.list('link')).toEqual([])
})

test('a new password needs the old one if there is one, and ends the other sessions', async () => {
  const { access, signedIn } = await openAccess()
  signedIn('ada', 'member')
  const ada = signedIn('ada', 'member')
  const wrongOld = () => Promise.reject(new Error('wrong password'))
  const user = await changePassword(access, ada, 'correct horse', wrongOld)
  expect(user.hasPassword).toBe(true)
  expect(user).not.toHaveProperty('passwordHash')
  expect(access.credentials.list('session').map(({ id }) => id)).toEqual([ada.credentialId])
  await expect(changePassword(access, ada, 'another', wrongOld)).rejects.toThrow('wrong password')
})

test('a token cannot set a password, which would outlast it', async () => {
  const { access, signedIn } = await openAccess()
  const request = { name: 'ci', role: 'viewer', expires: hourMs }
  const caller = await access.requireBearer(
    createToken(access, signedIn('ada', 'admin'), request).token,
  )
  await expect(
    changePassword(access, caller, 'correct horse', () => Promise.resolve()),
  ).rejects.toMatchObject(forbidden)
})
