import type { DatabaseConfig } from '../../../shared/config/index.ts'

export interface Login {
  host: string
  port: number
  database: string
  user: string
  /** Empty for none. */
  password: string
}

export function loginOf(config: DatabaseConfig, usualPort: number): Login {
  return {
    host: config.host?.toLowerCase() ?? '127.0.0.1',
    port: config.port ?? usualPort,
    database: config.database ?? 'colony',
    user: config.user ?? 'colony',
    password: config.password ?? '',
  }
}

export function urlOf(scheme: string, { host, port, database, user, password }: Login): string {
  const who = [user, ...(password ? [password] : [])].map(encodeURIComponent).join(':')
  return `${scheme}://${who}@${host}:${port}/${encodeURIComponent(database)}`
}
