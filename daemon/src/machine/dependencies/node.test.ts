import { expect, test } from 'vitest'
import { folderWith } from './fixtures/folder.ts'
import { nodeRecipe } from './node.ts'

const npm = { 'package.json': {}, 'package-lock.json': {} }
const withScript = { 'package.json': { scripts: { postinstall: 'make' } } }
const sharingOf = async (line, files) => (await nodeRecipe(folderWith(files), line)).sharing

test.for([
  ['there is no lockfile', 'npm install', { 'package.json': {} }],
  ["the lockfile is another manager's", 'pnpm install', npm],
  ['the line does more than install', 'npm ci && make', npm],
  [
    'a dependency is a local folder',
    'npm ci',
    { ...npm, 'package.json': { dependencies: { a: 'file:../a' } } },
  ],
  [
    'pnpm copies packages of the monorepo',
    'pnpm install',
    { 'pnpm-lock.yaml': '', '.npmrc': 'inject-workspace-packages=true' },
  ],
  ["Yarn would run the project's scripts", 'yarn', { 'yarn.lock': '', ...withScript }],
  [
    'the settings may turn scripts off',
    'npm ci',
    { ...npm, ...withScript, '.npmrc': 'ignore-scripts=true' },
  ],
])('nothing is shared when %s', async ([, line, files]) => {
  expect(await sharingOf(line, files)).toBeNull()
})

test.for([
  ['no scripts', npm],
  ['only other scripts', { ...npm, 'package.json': { scripts: { 'install:all': 'make' } } }],
  ['a broken manifest', { ...npm, 'package.json': '{' }],
])('with %s, the whole install is shared', async ([, files]) => {
  expect(await sharingOf('npm ci', files)).toMatchObject({ line: 'npm ci', perColony: null })
})

test.for([
  ['a lifecycle script', withScript],
  ['a native addon', { 'binding.gyp': '' }],
  [
    'a script in a package',
    { 'package.json': { workspaces: ['a'] }, 'a/package.json': withScript['package.json'] },
  ],
])('%s runs in each colony, after the shared part', async ([, files]) => {
  expect(await sharingOf('npm ci', { ...npm, ...files })).toMatchObject({
    line: 'npm ci --ignore-scripts',
    perColony: expect.stringContaining('npm rebuild'),
  })
})

test('scripts that the line turns off stay off', async () => {
  const line = 'npm ci --ignore-scripts'
  expect(await sharingOf(line, { ...npm, ...withScript })).toMatchObject({ line, perColony: null })
})

test("archives, patches, schemas and the user's settings are inputs, and sources are not", async () => {
  const { inputs } = await sharingOf('npm ci', {
    ...npm,
    'package.json': { dependencies: { a: 'file:vendor/a.tgz' } },
    'patches/a.patch': '',
    'prisma/schema.prisma': '',
    'index.js': '',
  })
  expect(inputs).toEqual(
    expect.arrayContaining(['vendor/a.tgz', 'patches/a.patch', 'prisma/schema.prisma', '~/.npmrc']),
  )
  expect(inputs).not.toContain('index.js')
})

test.for([
  ['npm ci', { ...npm, 'package.json': { workspaces: { packages: ['apps/*'] } } }],
  [
    'pnpm install',
    { 'package.json': {}, 'pnpm-lock.yaml': "importers:\n\n  .: {}\n\n  'apps/web': {}\n" },
  ],
])('%s fills the node_modules of each package of a monorepo', async ([line, files]) => {
  const packages = { 'apps/web/package.json': {}, 'examples/one/package.json': {} }
  const { outputs } = await sharingOf(line, { ...files, ...packages })
  expect(outputs).toEqual(['apps/web/node_modules', 'node_modules'])
})

test("Yarn Berry's files are outputs, and stay out of diffs", async () => {
  const root = folderWith({ 'package.json': {}, 'yarn.lock': '__metadata:\n  version: 8\n' })
  const { sharing, excludes } = await nodeRecipe(root, 'yarn install --immutable')
  expect(sharing.outputs).toContain('.pnp.cjs')
  expect(excludes).toContain('/.pnp.cjs')
})
