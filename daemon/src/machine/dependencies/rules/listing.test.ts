import { expect, test } from 'vitest'
import { isRewrittenInPlace, readOnly } from './listing.ts'

const plain = { size: 100, mode: 0o644 }

test.for([
  'node_modules/.package-lock.json',
  'web/node_modules/.vite/deps/react.js',
  'node_modules/.pnpm/lock.yaml',
  'node_modules/.pnpm/client@1/node_modules/.prisma/client/index.js',
  '.pnp.cjs',
  '.yarn/install-state.gz',
  '.venv/pyvenv.cfg',
  '.venv/bin/activate',
  '.venv/lib/python3.11/site-packages/app.pth',
])('each colony gets its own %s', (path) => {
  expect(isRewrittenInPlace(path, plain)).toBe(true)
})

test.for([
  'node_modules/left/index.js',
  'node_modules/left/.eslintrc',
  'node_modules/.pnpm/left@1/node_modules/left/index.js',
  'node_modules/.bun/left@1/node_modules/left/index.js',
  '.yarn/cache/left.zip',
  '.venv/lib/python3.11/site-packages/flask/app.py',
])('colonies share %s', (path) => {
  expect(isRewrittenInPlace(path, plain)).toBe(false)
})

test('an executable is copied up to 256 KiB, and shared above that', () => {
  const isCopied = (size) => isRewrittenInPlace('node_modules/tool/cli', { size, mode: 0o755 })
  expect([256 * 1024, 256 * 1024 + 1].map(isCopied)).toEqual([true, false])
})

test('a shared file can be run but not written', () => {
  expect([0o666, 0o755, 0o4700].map(readOnly)).toEqual([0o444, 0o555, 0o500])
})
