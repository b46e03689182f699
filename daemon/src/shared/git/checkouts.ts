import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { ColonyError } from '#proto'
import { isJjCheckout } from './user-jj.ts'

export const isCheckout = (dir: string): boolean =>
  existsSync(join(dir, '.git')) || isJjCheckout(dir)

/** For a checkout that has colonies. */
export function requireCheckout(checkout: string): void {
  if (isCheckout(checkout)) return
  throw new ColonyError('not_a_repository', `The repository at ${checkout} is gone.`, {
    hint: 'Put it back, or run colony adopt in its new place or in a new clone. colony diff still gives the work as a patch.',
    details: { missing: 'checkout', path: checkout },
  })
}
