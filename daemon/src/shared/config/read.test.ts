import { mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { afterEach, beforeEach, describe, expect, test } from 'vitest'
import { packageRoot } from '../system/index.ts'
import { installCommands } from './install.ts'
import { readConfigFile, readProjectConfig } from './read.ts'

let dir = ''
beforeEach(async () => {
  dir = await mkdtemp(join(tmpdir(), 'colony-config-'))
})
afterEach(() => rm(dir, { recursive: true }))

async function write(path, content) {
  await mkdir(dirname(join(dir, path)), { recursive: true })
  await writeFile(join(dir, path), content)
}

async function read(content) {
  await write('colony.toml', content)
  return readProjectConfig(dir, join(dir, 'templates'))
}

const named = (rest, template = 'generic') =>
  read(`[colony]\nname = "blog"\ntemplate = "${template}"\n${rest}`)

describe('templates', () => {
  test('a checkout with no file is generic and named after its folder', async () => {
    await write('Zoë_s Blog.v2/README', '')
    const config = await readProjectConfig(join(dir, 'Zoë_s Blog.v2'), dir)
    expect(config).toMatchObject({ name: 'zoe-s-blog-v2', template: 'generic', services: [] })
  })

  test('web-app gives its defaults, and the file wins', async () => {
    expect(await named('[environment]\nnode_version = 20', 'Web-App')).toMatchObject({
      environment: { nodeVersion: '20', packageManager: 'bun' },
      environmentDefaults: ['packageManager'],
      services: [{ name: 'web', command: 'npm run dev', port: 3000 }],
    })
    expect(await named('[ports]\nweb = 5173\ndocs = 6006', 'web-app')).toMatchObject({
      services: [{ name: 'web', port: 5173 }],
      ports: [{ name: 'docs', port: 6006 }],
    })
  })

  test("a file that names services has only those, filled in from the user's template", async () => {
    await write(
      'templates/ours/colony.toml',
      `services.cache = { command = "redis-server", port = 6379 }
       services.site = { command = "serve", port = 80, env = { A = "1" }, depends_on = "cache" }`,
    )
    expect((await named('[services.site]\nenv.B = "2"', 'ours')).services).toMatchObject([
      { name: 'site', command: 'serve', port: 80, env: { A: '1', B: '2' }, dependsOn: [] },
    ])
  })

  test('an unknown template gets a suggestion', async () => {
    await expect(named('', 'webapp')).rejects.toThrow(
      'colony.toml:3: unknown template "webapp". Did you mean "web-app"?',
    )
  })

  test("a template's problem names the template's file", async () => {
    await write('templates/ours/colony.toml', '\npool.size = -1')
    await expect(named('', 'ours')).rejects.toThrow('templates/ours/colony.toml:2: pool.size')
  })
})

describe('files', () => {
  test.each(['colony.toml.example', 'templates/web-app/colony.toml'])('%s is valid', async (f) => {
    const { services } = await readConfigFile(join(packageRoot, f), dir)
    expect(services).toContainEqual(expect.objectContaining({ name: 'web', port: 3000 }))
  })

  test('a missing file, a folder and a huge file are refused', async () => {
    await expect(readConfigFile(join(dir, 'no.toml'), dir)).rejects.toThrow('There is no file')
    await expect(readConfigFile(dir, dir)).rejects.toThrow('not a file')
    await expect(named('#'.repeat(1024 * 1024))).rejects.toThrow('over 1 MiB')
  })
})

test.each([
  ['', [], null],
  ['', ['package.json'], 'npm install --no-package-lock'],
  ['', ['package.json', 'package-lock.json'], 'npm ci'],
  ['', ['package.json', 'yarn.lock'], 'yarn install --frozen-lockfile'],
  ['', ['package.json', 'bun.lockb'], 'bun install --frozen-lockfile'],
  ['', ['package.json', 'package-lock.json', 'pnpm-lock.yaml'], 'pnpm install --frozen-lockfile'],
  ['environment.package_manager = "pnpm"', ['package.json'], 'pnpm install --no-lockfile'],
  [
    'environment.package_manager = "npm"',
    ['package.json', 'package-lock.json', 'yarn.lock'],
    'npm ci',
  ],
  ['', ['uv.lock', 'requirements.txt'], 'uv sync --frozen'],
  ['setup.install = "make deps"', ['package.json'], 'make deps'],
  ['setup.install = ""', ['package.json'], null],
  ['setup.install = false', ['package.json'], null],
])('with %j and the files %j, the install is %j', async (setting, files, command) => {
  for (const file of files) await write(file, '')
  expect(await installCommands(await named(setting, 'web-app'), dir)).toEqual(
    command ? [command] : [],
  )
})
