import { randomBytes, scrypt } from 'node:crypto'
import { SerialQueue } from '../../shared/system/index.ts'
import { isSameSecret } from './owner-token.ts'

/** scrypt's N, r and p, which each hash carries. They take 32 MiB. */
const cost = '32768:8:3'

/** A flood of sign-ins must not take the threads that read and write files. */
const hashing = new SerialQueue()

export function hashPassword(
  password: string,
  salted = `${cost}:${randomBytes(16).toString('hex')}`,
): Promise<string> {
  const [N, r, p, salt = ''] = salted.split(':')
  const options = { N: Number(N), r: Number(r), p: Number(p), maxmem: 2 ** 27 }
  return hashing.run(
    () =>
      new Promise<string>((resolve, reject) => {
        scrypt(password.normalize('NFKC'), salt, 32, options, (error, key) =>
          error ? reject(error) : resolve([N, r, p, salt, key.toString('hex')].join(':')),
        )
      }),
  )
}

/** It takes as long with no hash, so that the time does not tell which users exist. */
export async function isPassword(password: string, stored: string | undefined): Promise<boolean> {
  return isSameSecret(await hashPassword(password, stored), stored ?? '')
}
