import { ColonyError } from '#proto/errors'
import { ownerName, type Access } from './access.ts'
import { isPassword } from './passwords.ts'
import { Attempts } from './rules/attempts.ts'

export const sessionMs = 30 * 86_400_000

/** Trades a password or a link for a session, at a pace that is no use for guessing. */
export class SignIn {
  readonly #access: Access
  readonly #byAddress = new Attempts(20)
  readonly #byAccount = new Attempts(5)

  constructor(access: Access) {
    this.#access = access
  }

  async withPassword(name: string, password: string, address: string) {
    await this.requirePassword(name, password, address)
    return this.#access.credentials.issue({ kind: 'session', user: name }, sessionMs)
  }

  /** The owner's password is the owner's token, and nobody can lock the owner out from elsewhere. */
  async requirePassword(name: string, password: string, address: string): Promise<void> {
    const limits = [
      [this.#byAddress, address] as const,
      ...(name === ownerName ? [] : [[this.#byAccount, name] as const]),
    ]
    for (const [attempts, key] of limits) attempts.requireRoom(key, Date.now())
    for (const [attempts, key] of limits) attempts.count(key, Date.now())
    const user = this.#access.users.find(name)
    const isRight =
      name === ownerName
        ? this.#access.isOwnerToken(password)
        : await isPassword(password, user?.passwordHash)
    if (!isRight || user?.isDisabled) {
      throw new ColonyError('unauthorized', 'That name and password do not match.', {
        hint: 'An admin can give you a link: colony user link NAME',
      })
    }
    for (const [attempts, key] of limits) attempts.forgive(key)
  }

  /** A link cannot be guessed, so it works for a user whom others' guesses have locked out. */
  withLink(secret: string) {
    const { credentials } = this.#access
    const link = credentials.find('link', secret)
    if (!link || !this.#access.callerOf(link)) return undefined
    const { user, role, parentId, sessionEndsAt } = link
    credentials.revoke(link.id)
    const lifetimeMs = sessionEndsAt
      ? Math.min(sessionMs, Date.parse(sessionEndsAt) - Date.now())
      : sessionMs
    return credentials.issue({ kind: 'session', user, role, parentId }, lifetimeMs)
  }
}
