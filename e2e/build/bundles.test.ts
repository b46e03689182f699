import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { packageRoot } from '../../daemon/src/shared/system/index.ts'

const bundle = (name) => readFileSync(join(packageRoot, 'dist', name), 'utf8')

// If this fails, the CLI imports a value from `#proto`, or from a file that has schemas.
test.each([
  ['ZodError', 'config.cjs'],
  ['ExecaError', 'doctor.cjs'],
])('no command pays for %s unless it needs %s', (word, feature) => {
  expect(bundle(feature).includes(word)).toBe(true)
  expect(bundle('commands.cjs').includes(word)).toBe(false)
})

test('the MCP SDK is in no bundle but its own', () => {
  const bundles = readdirSync(join(packageRoot, 'dist')).filter((name) => name.endsWith('js'))
  expect(bundles.filter((name) => bundle(name).includes('McpError'))).toEqual(['mcp-sdk.cjs'])
})
