import { ColonyError, type User } from '#proto'
import type { StateDb } from '../state/index.ts'

type UserRecord = Omit<User, 'hasPassword'> & { passwordHash?: string }

export const userViewOf = ({ passwordHash, ...user }: UserRecord): User => ({
  ...user,
  hasPassword: passwordHash !== undefined,
})

export function newUser(name: string, role: User['role']): UserRecord {
  return {
    name,
    role,
    isDisabled: false,
    maxColonies: null,
    monthlyUsd: null,
    createdAt: new Date().toISOString(),
  }
}

export class Users {
  readonly #db: StateDb
  readonly #onChanged: () => void

  constructor(db: StateDb, onChanged: () => void) {
    this.#db = db
    this.#onChanged = onChanged
  }

  list(): UserRecord[] {
    return this.#db.sql('SELECT user FROM users ORDER BY name').all().map(parse)
  }

  find(name: string): UserRecord | undefined {
    return this.#db.sql('SELECT user FROM users WHERE name = ?').all(name).map(parse)[0]
  }

  get(name: string): UserRecord {
    const user = this.find(name)
    if (user) return user
    throw new ColonyError('not_found', `No user is named ${name}.`, {
      hint: 'See them with: colony user list',
    })
  }

  save(user: UserRecord): UserRecord {
    this.#db.commit(null, () =>
      this.#db.sql('REPLACE INTO users VALUES (?, ?)').run(user.name, JSON.stringify(user)),
    )
    this.#onChanged()
    return user
  }
}

const parse = (row: Record<string, unknown>) => JSON.parse(String(row.user)) as UserRecord
