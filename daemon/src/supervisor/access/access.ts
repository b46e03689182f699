import { EventEmitter } from 'node:events'
import type { Logger } from 'pino'
import { ColonyError, permissions, permissionsOf, type Identity } from '#proto'
import { layoutOf, type Environment } from '../../shared/system/index.ts'
import type { StateDb } from '../state/index.ts'
import { Credentials, type Credential } from './credentials.ts'
import { IdentityProvider } from './identity-provider.ts'
import { ensureOwnerToken, isSameSecret } from './owner-token.ts'
import { within } from './rules/grants.ts'
import { newUser, Users } from './users.ts'

/** Whoever has the token in Colony's home. No user can have this name. */
export const ownerName = 'owner'

export interface Caller extends Identity {
  credentialId?: string
  expiresAtMs: number
}

const maxTimerMs = 2 ** 31 - 1
const owner: Caller = { name: ownerName, permissions, via: 'owner token', expiresAtMs: Infinity }

/** Turns secrets into callers, and tells when a caller has lost their standing. */
export class Access {
  readonly users: Users
  readonly credentials: Credentials
  readonly #changes = new EventEmitter<{ change: [] }>().setMaxListeners(0)
  readonly #ownerToken: string
  readonly #provider: IdentityProvider | undefined

  constructor(db: StateDb, environment: Environment, log: Logger) {
    const changed = () => void this.#changes.emit('change')
    this.users = new Users(db, changed)
    this.credentials = new Credentials(db, changed)
    const layout = layoutOf(environment.home)
    this.#ownerToken = ensureOwnerToken(layout.token)
    this.#provider = environment.jwt && new IdentityProvider(environment.jwt, layout.jwks, log)
  }

  isOwnerToken(secret: string): boolean {
    return isSameSecret(secret, this.#ownerToken)
  }

  /** The owner's token, a named token or a JWT. */
  async requireBearer(secret: string | undefined): Promise<Caller> {
    if (secret && this.isOwnerToken(secret)) return owner
    const caller =
      secret && (secret.includes('.') ? await this.#byJwt(secret) : this.find('token', secret))
    if (caller) return caller
    const message = secret
      ? 'That token is not valid, has expired or was revoked.'
      : 'A token is needed.'
    throw new ColonyError('unauthorized', message, {
      hint: "Send one as Authorization: Bearer TOKEN. The owner's is in $COLONY_HOME/token.",
    })
  }

  find(kind: Credential['kind'], secret: string): Caller | undefined {
    return this.callerOf(this.credentials.find(kind, secret))
  }

  /** Undefined once it, the credential that it was got with, or its user has ended. */
  callerOf(credential: Credential | undefined): Caller | undefined {
    if (!credential) return undefined
    const { id, kind, user, name = '', role, parentId, expiresAt } = credential
    const source = parentId
      ? this.callerOf(this.credentials.byId(parentId))
      : this.#userAsCaller(user)
    if (!source) return undefined
    return {
      name: user,
      permissions: within(source.permissions, role),
      via: kind === 'token' ? `token ${name}` : 'browser',
      credentialId: id,
      expiresAtMs: Math.min(source.expiresAtMs, Date.parse(expiresAt)),
    }
  }

  /** Calls `onLost` once the caller may no longer do all that they could. Gives the way to stop. */
  watch(caller: Caller, onLost: () => void): () => void {
    if (caller === owner) return () => undefined
    let timer: NodeJS.Timeout | undefined
    const stop = () => {
      clearTimeout(timer)
      this.#changes.off('change', look)
    }
    const look = () => {
      const { credentialId, name, expiresAtMs } = caller
      const now = credentialId
        ? this.callerOf(this.credentials.byId(credentialId))
        : this.#userAsCaller(name)
      const leftMs = expiresAtMs - Date.now()
      clearTimeout(timer)
      if (leftMs > 0 && now && caller.permissions.every((one) => now.permissions.includes(one))) {
        timer = setTimeout(look, Math.min(leftMs, maxTimerMs))
        return
      }
      stop()
      onLost()
    }
    this.#changes.on('change', look)
    look()
    return stop
  }

  #userAsCaller(name: string): Caller | undefined {
    if (name === ownerName) return owner
    const user = this.users.find(name)
    if (!user || user.isDisabled) return undefined
    return { name, permissions: permissionsOf(user.role), via: 'JWT', expiresAtMs: Infinity }
  }

  async #byJwt(jwt: string): Promise<Caller | undefined> {
    const claims = await this.#provider?.verify(jwt)
    if (!claims || claims.name === ownerName) return undefined
    const { name, expiresAtMs, roleOfNewcomers } = claims
    if (roleOfNewcomers && !this.users.find(name)) this.users.save(newUser(name, roleOfNewcomers))
    const caller = this.#userAsCaller(name)
    if (caller) return { ...caller, expiresAtMs }
    throw new ColonyError('unauthorized', `${name} is no user here, or is disabled.`, {
      hint: 'An admin can add them: colony user add NAME',
    })
  }
}
