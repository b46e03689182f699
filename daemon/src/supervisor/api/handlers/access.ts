import { addUser, changePassword, changeUser, createToken, issueLink } from '../../access/index.ts'
import { listAudit, revokeToken, tokenOf, userViewOf } from '../../access/index.ts'
import { domains, previewUrl } from '../../previews/index.ts'
import type { Daemon, Handlers } from '../daemon.ts'

export function accessHandlers({
  access,
  signIn,
  db,
  addresses,
}: Pick<Daemon, 'access' | 'signIn' | 'db' | 'addresses'>) {
  return {
    me: (_, { identity: { name, permissions, via } }) => ({ name, permissions, via }),
    changePassword: ({ password, oldPassword = '' }, { identity, address }) =>
      changePassword(access, identity, password, () =>
        signIn.requirePassword(identity.name, oldPassword, address),
      ),
    signInLink({ user }, { identity }) {
      const { credential, secret } = issueLink(access, identity, user)
      const isForTeam = user !== undefined && addresses.isShared
      const base = previewUrl(isForTeam ? domains.local : domains.localhost, addresses)
      return { url: `${base}/sign-in?code=${secret}`, expiresAt: credential.expiresAt }
    },
    users: () => access.users.list().map(userViewOf),
    addUser: (params, { identity }) => addUser(access, identity, params),
    changeUser: (params, { identity }) => changeUser(access, identity, params),
    tokens: () => access.credentials.list('token').map(tokenOf),
    createToken: (params, { identity }) => createToken(access, identity, params),
    revokeToken: ({ id }, { identity }) => revokeToken(access, identity, id),
    audit: (params) => Promise.resolve(listAudit(db, params)),
  } satisfies Partial<Handlers>
}
