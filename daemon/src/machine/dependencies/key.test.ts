import { renameSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { folderWith } from './fixtures/folder.ts'
import { digestInputs, identifyTools } from './key.ts'

function digestWith({
  files = {},
  homeFiles = {},
  env = {},
  line = 'npm ci',
  checkout = '/code/app',
  inputs = ['lock', '.npmrc', '~/.npmrc'],
}) {
  const path = folderWith({ lock: 'one', ...files })
  const variables = { HOME: folderWith(homeFiles), ...env }
  return digestInputs({ line, inputs }, { path, checkout }, variables)
}

test.for([
  ['the lockfile', { files: { lock: 'two' } }],
  ['an input that appears, though empty', { files: { '.npmrc': '' } }],
  ["the user's settings", { homeFiles: { '.npmrc': 'omit=dev' } }],
  ["a version manager's pin", { files: { '.tool-versions': 'nodejs 22' } }],
  ["a package manager's variable", { env: { NPM_CONFIG_OMIT: 'dev' } }],
  ['NODE_ENV', { env: { NODE_ENV: 'production' } }],
  ['the command', { line: 'npm ci --omit=dev' }],
  ["the checkout's path", { checkout: '/code/other' }],
])('the key depends on %s', async ([, change]) => {
  expect(await digestWith(change)).not.toBe(await digestWith({}))
})

test.for([
  ['sources', { files: { 'index.js': '' } }],
  ['other variables', { env: { PORT: '3000', COLONY_NAME: 'two' } }],
  ['the order of inputs', { inputs: ['~/.npmrc', 'lock', '.npmrc', 'lock'] }],
  ['a folder where an input might be', { files: { '.npmrc/file': '' } }],
])('colonies have the same key whatever %s', async ([, change]) => {
  expect(await digestWith(change)).toBe(await digestWith({}))
})

test('a tool is the same until it is replaced, or another comes first on PATH', async () => {
  const dir = folderWith({ 'late/node': 'old', second: 'new', third: 'new' })
  const identify = () => identifyTools(['node'], { PATH: `${dir}:${dir}/late` })
  const first = await identify()
  expect(await identify()).toEqual(first)
  renameSync(join(dir, 'second'), join(dir, 'late/node'))
  const second = await identify()
  expect(second).not.toEqual(first)
  renameSync(join(dir, 'third'), join(dir, 'node'))
  expect(await identify()).not.toEqual(second)
})
