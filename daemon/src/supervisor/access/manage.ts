import { ColonyError, permissionsOf, type Params, type Token, type User } from '#proto'
import { ownerName, type Access, type Caller } from './access.ts'
import type { Credential } from './credentials.ts'
import { hashPassword } from './passwords.ts'
import { requireAllOf, requirePermission, within } from './rules/grants.ts'
import { newUser, userViewOf } from './users.ts'

const linkMs = 3_600_000

export async function addUser(
  access: Access,
  caller: Caller,
  { name, role, password, ...quotas }: Params<'addUser'>,
): Promise<User> {
  requireAllOf(caller, role)
  const passwordHash = password && (await hashPassword(password))
  if (name === ownerName || access.users.find(name)) {
    throw new ColonyError('name_in_use', `The name ${name} is taken.`, {
      hint: 'See the users with: colony user list',
    })
  }
  return userViewOf(access.users.save({ ...newUser(name, role), ...quotas, passwordHash }))
}

export async function changeUser(
  access: Access,
  caller: Caller,
  { password, ...changes }: Params<'changeUser'>,
): Promise<User> {
  const secret = password === undefined ? {} : { passwordHash: await hashPassword(password) }
  const before = access.users.get(changes.name)
  const after = { ...before, ...changes, ...secret }
  for (const { role } of [before, after]) requireAllOf(caller, role)
  access.users.save(after)
  if (password !== undefined || after.isDisabled) signOutEverywhere(access, after.name, caller)
  return userViewOf(after)
}

/** `requireOld` throws unless the caller knows the password that they have. */
export async function changePassword(
  access: Access,
  caller: Caller,
  password: string,
  requireOld: () => Promise<void>,
): Promise<User> {
  const session = access.credentials.byId(caller.credentialId ?? '')
  // A token or a JWT must not turn into a password, which would outlast it and may do more.
  if (session?.kind !== 'session' || session.role || caller.name === ownerName) {
    throw new ColonyError(
      'forbidden',
      'Only a user who has signed in as themselves can set their password.',
      {
        hint: 'An admin can set it, or give you a link.',
      },
    )
  }
  if (access.users.get(caller.name).passwordHash) await requireOld()
  const passwordHash = await hashPassword(password)
  const user = access.users.save({ ...access.users.get(caller.name), passwordHash })
  signOutEverywhere(access, caller.name, caller)
  return userViewOf(user)
}

function signOutEverywhere({ credentials }: Access, name: string, caller: Caller): void {
  const theirs = [...credentials.list('session'), ...credentials.list('link')].filter(
    ({ id, user }) => user === name && id !== caller.credentialId,
  )
  credentials.revoke(...theirs.map(({ id }) => id))
}

/** Without `user`, the link is for the caller, and is worth no more than what they called with. */
export function issueLink(access: Access, caller: Caller, user: string | undefined) {
  if (user !== undefined) {
    requirePermission(caller, 'users:write')
    requireAllOf(caller, access.users.get(user).role)
    return access.credentials.issue({ kind: 'link', user }, linkMs)
  }
  const { name, permissions: role, credentialId: parentId, expiresAtMs } = caller
  const sessionEndsAt = Number.isFinite(expiresAtMs)
    ? new Date(expiresAtMs).toISOString()
    : undefined
  return access.credentials.issue(
    { kind: 'link', user: name, role, parentId, sessionEndsAt },
    linkMs,
  )
}

export function createToken(
  access: Access,
  caller: Caller,
  { name, role, user = caller.name, expires }: Params<'createToken'>,
) {
  requireAllOf(caller, role)
  const theirs = user === caller.name ? undefined : access.users.get(user).role
  if (within(permissionsOf(role), theirs).length < permissionsOf(role).length) {
    throw new ColonyError('invalid_request', `That role may do more than ${user} may.`, {
      hint: 'Choose a lesser one.',
    })
  }
  const { credential, secret } = access.credentials.issue(
    { kind: 'token', user, name, role },
    expires,
  )
  return { ...tokenOf(credential), token: secret }
}

export function revokeToken({ credentials }: Access, caller: Caller, id: string): Token {
  const credential = credentials.byId(id)
  if (credential?.kind !== 'token') {
    throw new ColonyError('not_found', `No token has the id ${id}.`, {
      hint: 'See them with: colony token list',
    })
  }
  const token = tokenOf(credential)
  requireAllOf(caller, token.role)
  credentials.revoke(id)
  return token
}

export function tokenOf({
  id,
  name = '',
  user,
  role = [],
  createdAt,
  expiresAt,
}: Credential): Token {
  return { id, name, user, role, createdAt, expiresAt }
}
