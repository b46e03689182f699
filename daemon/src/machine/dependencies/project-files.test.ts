import { symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { folderWith } from './fixtures/folder.ts'
import { matching, staysWithin } from './project-files.ts'

test.for([
  ['node_modules', true],
  ['not/yet/there/node_modules', true],
  ['inward/node_modules', true],
  ['../node_modules', false],
  ['outward/node_modules', false],
  ['outward/not/yet/there', false],
])('that a write to %s stays in the workspace is %s', async ([path, stays]) => {
  const root = folderWith({ 'web/index.js': '' })
  symlinkSync('web', join(root, 'inward'))
  symlinkSync(folderWith({}), join(root, 'outward'))
  expect(await staysWithin(root, path)).toBe(stays)
})

test("installed packages are not among the project's files", async () => {
  const root = folderWith({ 'a/package.json': {}, 'a/node_modules/b/package.json': {} })
  expect(await matching(root, ['**/package.json', 'a/*.json'])).toEqual(['a/package.json'])
})
