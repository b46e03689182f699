import { hash, randomBytes } from 'node:crypto'
import type { Role } from '#proto'
import type { StateDb } from '../state/index.ts'

/** Anything that proves who somebody is, but for a password. Only its secret's hash is stored. */
export interface Credential {
  id: string
  /** A `share` opens the previews of one colony, a `preview` those of all, and neither the API. */
  kind: 'token' | 'link' | 'session' | 'share' | 'preview'
  colonyId?: string
  user: string
  name?: string
  /** It may do no more than this, whatever its user may. */
  role?: Role
  /** It was got with this credential, and ends with it. */
  parentId?: string
  /** A link that was got with a JWT gives a session that lasts no longer than that. */
  sessionEndsAt?: string
  createdAt: string
  expiresAt: string
}

export class Credentials {
  readonly #db: StateDb
  readonly #onRevoked: () => void

  constructor(db: StateDb, onRevoked: () => void) {
    this.#db = db
    this.#onRevoked = onRevoked
  }

  issue(fields: Omit<Credential, 'id' | 'createdAt' | 'expiresAt'>, lifetimeMs: number) {
    const secret = `colony_${randomBytes(24).toString('base64url')}`
    const createdAt = new Date().toISOString()
    const expiresAt = new Date(Date.now() + lifetimeMs).toISOString()
    const credential: Credential = {
      ...fields,
      id: randomBytes(5).toString('hex'),
      createdAt,
      expiresAt,
    }
    this.#db.commit(null, () => {
      this.#db.sql(`DELETE FROM credentials WHERE credential ->> 'expiresAt' <= ?`).run(createdAt)
      this.#db
        .sql('INSERT INTO credentials VALUES (?, ?, ?)')
        .run(credential.id, hash('sha256', secret), JSON.stringify(credential))
    })
    return { credential, secret }
  }

  find(kind: Credential['kind'], secret: string): Credential | undefined {
    return this.#select('hash = ?', hash('sha256', secret)).find((found) => found.kind === kind)
  }

  byId(id: string): Credential | undefined {
    return this.#select('id = ?', id)[0]
  }

  list(kind: Credential['kind']): Credential[] {
    return this.#select(`credential ->> 'kind' = ?`, kind)
  }

  revoke(...ids: string[]): void {
    this.#db.commit(null, () => {
      for (const id of ids) this.#db.sql('DELETE FROM credentials WHERE id = ?').run(id)
    })
    this.#onRevoked()
  }

  #select(where: string, value: string): Credential[] {
    return this.#db
      .sql(
        `SELECT credential FROM credentials WHERE ${where} AND credential ->> 'expiresAt' > ? ORDER BY rowid`,
      )
      .all(value, new Date().toISOString())
      .map(({ credential }) => JSON.parse(String(credential)) as Credential)
  }
}
