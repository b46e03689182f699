import { readFile, writeFile } from 'node:fs/promises'
import { createLocalJWKSet, errors, jwtVerify, type JSONWebKeySet } from 'jose'
import type { Logger } from 'pino'
import { ColonyError } from '#proto/errors'
import { readOrEmpty, type JwtSettings } from '../../shared/system/index.ts'

const refreshMs = 3_600_000
/** A JWT with an unknown key causes a fetch, but anybody can send one. */
const leastPauseMs = 30_000

/** Checks JWTs against keys that are kept on disk, so that it works while the provider is down. */
export class IdentityProvider {
  readonly #settings: JwtSettings
  readonly #cachePath: string
  readonly #log: Logger
  #keys = createLocalJWKSet({ keys: [] })
  #fetch = { atMs: -Infinity, done: Promise.resolve() }

  constructor(settings: JwtSettings, cachePath: string, log: Logger) {
    this.#settings = settings
    this.#cachePath = cachePath
    this.#log = log
    try {
      const { source, jwks } = JSON.parse(readOrEmpty(cachePath)) as {
        source: string
        jwks: JSONWebKeySet
      }
      if (source === settings.jwks) this.#keys = createLocalJWKSet(jwks)
    } catch {
      // Nothing has been fetched yet.
    }
  }

  async verify(jwt: string) {
    const { issuer, audience, claim, role } = this.#settings
    const check = () =>
      jwtVerify(jwt, this.#keys, { issuer, audience, requiredClaims: ['exp', claim] })
    void this.#refresh(refreshMs)
    const { payload } = await check()
      .catch(async (error: unknown) => {
        if (!(error instanceof errors.JWKSNoMatchingKey)) throw error
        await this.#refresh(leastPauseMs)
        return check()
      })
      .catch((cause: unknown) => {
        throw refusal(ColonyError.from(cause).message)
      })
    const name = payload[claim]
    if (typeof name !== 'string') throw refusal(`its ${claim} is no text`)
    if (claim === 'email' && payload.email_verified === false)
      throw refusal('its email is not verified')
    return {
      name: name.toLowerCase(),
      expiresAtMs: (payload.exp ?? 0) * 1000,
      roleOfNewcomers: role,
    }
  }

  #refresh(maxAgeMs: number): Promise<void> {
    if (Date.now() - this.#fetch.atMs > maxAgeMs) {
      const done = this.#load().catch((err: unknown) =>
        this.#log.warn({ err }, 'the JWKS was not fetched'),
      )
      this.#fetch = { atMs: Date.now(), done }
    }
    return this.#fetch.done
  }

  async #load(): Promise<void> {
    const source = this.#settings.jwks
    const text = source.startsWith('/')
      ? await readFile(source, 'utf8')
      : await (await fetch(source, { signal: AbortSignal.timeout(5000) })).text()
    const jwks = JSON.parse(text) as JSONWebKeySet
    this.#keys = createLocalJWKSet(jwks)
    await writeFile(this.#cachePath, JSON.stringify({ source, jwks }))
  }
}

function refusal(why: string): ColonyError {
  return new ColonyError('unauthorized', `That JWT is refused: ${why}.`, {
    hint: 'Get a new one from your identity provider.',
  })
}
