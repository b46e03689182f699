import { expect, test } from 'vitest'
import { detectSettings } from './detect.ts'

function detect(files) {
  const texts = Object.entries(files).map(([file, content]) => {
    return [file, typeof content === 'string' ? content : JSON.stringify(content)]
  })
  return detectSettings(new Map(texts))
}

const servicesOf = (files) =>
  Object.entries(detect(files).settings.services ?? {}).map(
    ([name, { command, port }]) => `${name} ${port}: ${command}`,
  )

test.each([
  [{ dev: 'vite' }, {}, 'web 5173: npm run dev'],
  [{ dev: 'vite --port=4000' }, { 'yarn.lock': '' }, 'web 4000: yarn run dev'],
  [{ dev: 'vite' }, { 'vite.config.ts': '{ server: { port: 81 } }' }, 'web 81: npm run dev'],
  [{ dev: 'next dev --turbo', start: 'next start' }, {}, 'web 3000: npm run dev'],
  [{ dev: 'tsc -w', start: 'PORT=8000 node server.js' }, {}, 'web 8000: npm run start'],
  [
    { dev: 'run-p dev:*', 'dev:css': 'sass -w', 'dev:ui': 'astro dev' },
    {},
    'web 4321: npm run dev',
  ],
  [{ start: 'node index.js' }, {}, 'web 3000: npm run start'],
  [{ start: 'node ./app.js' }, { 'app.js': 'app.listen(8081)' }, 'web 8081: npm run start'],
  [{ dev: 'tsx src/app.ts' }, { 'src/app.ts': 'const port = 81' }, 'web 81: npm run dev'],
  [{ start: 'node app.js' }, { 'index.js': 'app.listen(8081)' }, 'web 3000: npm run start'],
  [{ start: 'nx serve' }, {}, 'web 3000: npm run start'],
  [{ dev: 'turbo run dev' }, { apps: '', 'pnpm-lock.yaml': '' }, 'dev null: pnpm run dev'],
])('the scripts %j with %j give %s', (scripts, files, service) => {
  expect(servicesOf({ 'package.json': { scripts }, ...files })).toEqual([service])
})

test.each([
  { scripts: { dev: 'tsc -p tsconfig.json --watch' } },
  { scripts: { dev: 'vite build --watch', start: 'vitest' } },
  { scripts: { dev: 'node scripts/build.js --watch' } },
  { scripts: { start: 'node cli.js' }, bin: 'cli.js' },
  { scripts: { dev: 'npm run dev' } },
  { scripts: { dev: 'turbo run dev' } },
])('the library %j has no service', (manifest) => {
  expect(servicesOf({ 'package.json': manifest })).toEqual([])
})

test("a Procfile's processes are services, and its production start yields to a dev script", () => {
  const Procfile = 'release: migrate\napi: run -p $PORT\nweb: npm start\n# x: y\njobs: work'
  expect(servicesOf({ Procfile, 'package.json': { scripts: { dev: 'next dev' } } })).toEqual([
    'web 3000: npm run dev',
    'api 3100: run -p $PORT',
    'jobs null: work',
  ])
})

test('an app that is also published with a command keeps its server', () => {
  const manifest = {
    bin: 'create.js',
    dependencies: { express: '4' },
    scripts: { dev: 'nodemon src/index.js' },
  }
  expect(servicesOf({ 'package.json': manifest })).toEqual(['web 3000: npm run dev'])
})

test("a Procfile's Go binary is run from its source", () => {
  const module = { 'go.mod': 'module example.com/shop/v2\n', 'main.go': '' }
  expect(servicesOf({ ...module, Procfile: 'web: bin/shop -v\njobs: shopper' })).toEqual([
    'web 3000: go run . -v',
    'jobs null: shopper',
  ])
})

test("a Django project runs Django's own server", () => {
  expect(servicesOf({ 'manage.py': 'DJANGO_SETTINGS_MODULE' })).toEqual([
    'web 8000: python3 manage.py runserver',
  ])
  expect(servicesOf({ 'manage.py': 'import flask' })).toEqual([])
})

test.each([
  [{ '.python-version': '# ours\n3.14\n' }, { python_version: '3.14' }],
  [{ '.python-version': 'my-virtualenv' }, undefined],
  [{ '.nvmrc': '# ours\nv20.11.1\n' }, { node_version: '20.11.1' }],
  [{ '.nvmrc': 'lts/jod' }, { node_version: '22' }],
  [{ '.nvmrc': 'lts/lithium' }, { node_version: '26' }],
  [{ '.nvmrc': 'lts/*' }, undefined],
  [{ '.tool-versions': 'ruby 3\ngolang 1.22 1.21\nnodejs system' }, { go_version: '1.22' }],
  [
    { 'mise.toml': '[tools]\nnode = ["22"]\npython = { version = "3.10" }', '.nvmrc': '18' },
    { node_version: '22', python_version: '3.10' },
  ],
  [{ 'package.json': { packageManager: 'pnpm@9.1.0' } }, { package_manager: 'pnpm' }],
])('%j pins %j', (files, environment) => {
  expect(detect(files).settings.environment).toEqual(environment)
})

test("Conductor's settings win over its older file", () => {
  const { settings } = detect({
    'conductor.json': { scripts: { setup: 'old', archive: 'clean' } },
    '.conductor/settings.toml': `file_include_globs = "*.pem\\n/config/local.json"
      scripts.setup = "source env.sh"
      scripts.run.test = { command = "vitest" }
      scripts.run.app = { command = "vite --port $CONDUCTOR_PORT", default = true }`,
  })
  expect(settings).toEqual({
    setup: {
      install: "bash -c 'source env.sh'",
      teardown: 'clean',
      copy: ['**/*.pem', 'config/local.json'],
    },
    services: { web: { command: 'vite --port $CONDUCTOR_PORT', port: 3000 } },
  })
})

test.each([
  [{ 'setup-worktree': ['cd ui && make', 'make'] }, "bash -c 'cd ui && make' && make"],
  [{ 'setup-worktree': ['no'], 'setup-worktree-unix': 'unix.sh' }, 'bash .cursor/unix.sh'],
])("Cursor's %j installs with %s", (file, install) => {
  expect(detect({ '.cursor/worktrees.json': file }).settings.setup).toEqual({ install })
})

test("Claude's launch file may have comments, and its arguments stay words", () => {
  const launch = `{ "configurations": [ // servers
    { "name": "My API", "program": "a b.js", "args": ["//x"], "cwd": "\${workspaceFolder}/api", },
    { "name": "same port", "runtimeExecutable": "other", "port": 3000 },
    { "name": "elsewhere", "url": "http://localhost:1" } ] }`
  expect(detect({ '.claude/launch.json': launch }).settings.services).toEqual({
    'my-api': { command: "node 'a b.js' //x", port: 3000, working_dir: 'api' },
  })
})

test('a file that makes no sense is named, and the others still count', () => {
  const { found } = detect({
    '.claude/launch.json': { configurations: [{ program: 'a.js', cwd: '../other' }] },
    'conductor.json': '{',
    '.nvmrc': '22',
  })
  expect(found).toEqual([
    { key: 'skipped', value: expect.stringContaining('leaves'), file: '.claude/launch.json' },
    { key: 'skipped', value: 'its syntax is not valid', file: 'conductor.json' },
    { key: 'environment.node_version', value: '22', file: '.nvmrc' },
  ])
})
