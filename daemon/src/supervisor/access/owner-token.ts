import { hash, randomBytes, timingSafeEqual } from 'node:crypto'
import { chmodSync, writeFileSync } from 'node:fs'
import { readOrEmpty } from '../../shared/system/index.ts'

export function ensureOwnerToken(path: string): string {
  const token = readOrEmpty(path).trim()
  if (token) {
    chmodSync(path, 0o600)
    return token
  }
  writeFileSync(path, `${randomBytes(32).toString('base64url')}\n`, { mode: 0o600, flush: true })
  return ensureOwnerToken(path)
}

export function isSameSecret(given: string, secret: string): boolean {
  return timingSafeEqual(hash('sha256', given, 'buffer'), hash('sha256', secret, 'buffer'))
}
