import { expect, test, vi } from 'vitest'
import { permissionsOf } from '#proto'
import { hourMs, openAccess } from './fixtures/access.ts'
import { createToken, issueLink } from './manage.ts'
import { hashPassword } from './passwords.ts'
import { SignIn } from './sign-in.ts'
import { newUser } from './users.ts'

/** A hash carries its own cost, so this one is quick to check. */
const passwordHash = await hashPassword('café', '2:1:1:salt')

async function withAda(changes = {}) {
  const opened = await openAccess()
  opened.access.users.save({ ...newUser('ada', 'member'), passwordHash, ...changes })
  const signIn = new SignIn(opened.access)
  const attempt = (name, password, address = 'here') =>
    signIn.withPassword(name, password, address).then(
      () => 'signed in',
      (error: unknown) => (error as { code: string }).code,
    )
  return { ...opened, signIn, attempt }
}

test('a password works however its accents are encoded, and successes never lock', async () => {
  const { attempt } = await withAda()
  for (let count = 0; count < 6; count++)
    expect(await attempt('ada', 'cafe\u0301')).toBe('signed in')
})

test.for([
  ['a wrong password', 'ada', 'cafe', {}],
  ['an unknown user', 'bob', 'café', {}],
  ['a disabled user', 'ada', 'café', { isDisabled: true }],
  ['a user with no password', 'ada', '', { passwordHash: undefined }],
])('%s gets the same refusal', async ([, name, password, changes]) => {
  const { signIn } = await withAda(changes)
  await expect(signIn.withPassword(name, password, 'here')).rejects.toThrow('do not match')
})

test('five guesses lock an account, even if made at once from many addresses', async () => {
  const { access, owner, signIn, attempt } = await withAda()
  const guesses = await Promise.all([1, 2, 3, 4, 5, 6].map((n) => attempt('ada', 'x', `at ${n}`)))
  expect(guesses).toEqual([...Array<string>(5).fill('unauthorized'), 'rate_limited'])
  expect(await attempt('ada', 'café')).toBe('rate_limited')
  expect(signIn.withLink(issueLink(access, owner, 'ada').secret)?.credential.user).toBe('ada')
  vi.advanceTimersByTime(hourMs / 4)
  expect(await attempt('ada', 'café')).toBe('signed in')
})

test("twenty guesses lock an address, but never the owner's account", async () => {
  const { ownerToken, attempt } = await withAda()
  for (let count = 0; count < 20; count++)
    expect(await attempt('owner', 'x', 'there')).toBe('unauthorized')
  expect(await attempt('ada', 'café', 'there')).toBe('rate_limited')
  expect(await attempt('owner', ownerToken, 'here')).toBe('signed in')
})

test('a link works once, and for an hour', async () => {
  const { access, owner, signIn } = await withAda()
  const [used, late] = [issueLink(access, owner, 'ada'), issueLink(access, owner, 'ada')]
  expect(signIn.withLink(used.secret)?.credential.kind).toBe('session')
  expect(signIn.withLink(used.secret)).toBeUndefined()
  vi.advanceTimersByTime(hourMs)
  expect(signIn.withLink(late.secret)).toBeUndefined()
})

test("a token's link gives a session with that token's role and end", async () => {
  const { access, owner, signIn } = await withAda()
  const token = createToken(access, owner, { name: 'ci', role: 'viewer', expires: 2 * hourMs })
  const link = issueLink(access, await access.requireBearer(token.token), undefined)
  const { credential, secret } = signIn.withLink(link.secret)
  expect(credential.expiresAt).toBe(token.expiresAt)
  expect(access.find('session', secret)?.permissions).toEqual(permissionsOf('viewer'))
})
