import { expect, test } from 'vitest'
import { isPlainCommand } from './recipe.ts'

test.for([
  'yarn',
  'npm ci',
  'pnpm i --frozen-lockfile',
  'npm ci --omit=dev,peer',
  'uv sync --frozen',
])('%j is a plain install', (line) => expect(isPlainCommand(line)).toBe(true))

test.for([
  'npm ci && npm run build',
  'npm ci\nmake',
  'npm install left-pad',
  'npm run setup',
  'npm ci --prefix=../web',
  'npm ci --tag=$TAG',
  'CI=1 npm ci',
  '',
])('%j may do more than install the lockfile', (line) => {
  expect(isPlainCommand(line)).toBe(false)
})
