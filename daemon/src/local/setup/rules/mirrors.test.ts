import { expect, test } from 'vitest'
import { pickMirrors } from './mirrors.ts'

const listing = (...lines: string[]) => lines.map((line) => line.replaceAll(' ', '\t')).join('\n')

test("once apt has updated, only Debian's own archive counts", () => {
  const sources = listing(
    'http://vendor.test/ bookworm main Vendor',
    'http://security.test/ bookworm-security main Debian-Security',
    'cdrom://disc/ bookworm main Debian',
    'http://mirror.test/ bookworm main Debian',
    'http://mirror.test/ bookworm-updates main Debian',
  )
  expect(pickMirrors(sources, 'bookworm')).toEqual(['http://mirror.test/'])
})

test('before that, a source with an updates suite goes ahead of one that is only named alike', () => {
  const sources = listing(
    'http://vendor.test/ bookworm main',
    'http://node.test/ nodistro main',
    'http://security.test/ bookworm-security main',
    'http://mirror.test/ bookworm main',
    'http://mirror.test/ bookworm-updates main',
  )
  expect(pickMirrors(sources, 'bookworm')).toEqual(['http://mirror.test/', 'http://vendor.test/'])
})
