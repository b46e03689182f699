import { expect, test } from 'vitest'
import { OpenPages } from './open-pages.ts'

test('a page counts for its own address, origin and colony, and for 12 hours', () => {
  const pages = new OpenPages()
  const page = { address: '192.0.2.2', host: 'shop-3000.colony.local', colonyId: 'a' }
  pages.remember(page, 'link', 0)
  expect(pages.credentialIdOf(page, 11 * 3_600_000)).toBe('link')
  expect(pages.credentialIdOf(page, 12 * 3_600_000)).toBeUndefined()
  for (const other of [{ address: '192.0.2.3' }, { host: 'example.test' }, { colonyId: 'b' }])
    expect(pages.credentialIdOf({ ...page, ...other }, 0)).toBeUndefined()
})
