import { chmodSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { browse } from './kit/network.ts'
import { fixture, startWorld } from './kit/world.ts'

const server = { 'server.js': fixture('serves-page.js'), 'page.txt': 'original\n' }

test("another tool's project runs as it is, and init writes down how", async () => {
  await using world = await startWorld()
  // Only an agent that is installed has its settings read.
  await (await world.withClaude()).close()
  const scripts = {
    setup: 'ln -s "$CONDUCTOR_ROOT_PATH/.env" .env && echo $CONDUCTOR_WORKSPACE_NAME > page.txt',
    run: 'PORT=$CONDUCTOR_PORT node server.js',
  }
  const repo = await world.repository({
    ...server,
    'conductor.json': JSON.stringify({ scripts }),
    '.gitignore': '.env\n',
  })
  world.write(repo, { '.env': 'DB=postgres://me:hunter2@localhost/a\nME=http://localhost:3000' })
  world.write(world.home, { '.claude/settings.json': '{"env":{"MODEL":"http://[::1]:11434"}}' })

  const { stdout, stderr } = await world.try(['spawn', 'one', '--json', '--repo', repo])
  const colony = JSON.parse(stdout)
  expect(stderr).toMatch(/services\.web .*\(port 3000\) +from conductor\.json/)
  expect(stderr).toContain('5432 (DB in .env)')
  expect(stderr).not.toContain('hunter2')
  expect(colony.warnings).toMatchObject([
    { hint: expect.stringContaining('host_ports = [5432, 11434]') },
  ])
  expect((await browse(colony.services[0].url)).body).toBe('one\n')

  expect((await world.try(['init'], { cwd: join(repo, '.git') })).exitCode).toBe(0)
  const written = readFileSync(join(repo, 'colony.toml'), 'utf8')
  expect(written).toContain('[services.web] # from conductor.json')
  const edited = `${written}[network]\nhost_ports = [5432, 11434]\n`
  world.write(repo, { 'colony.toml': edited })
  expect((await world.try(['init'], { cwd: repo })).stderr).toContain('already exists')
  expect(readFileSync(join(repo, 'colony.toml'), 'utf8')).toBe(edited)
  const second = await world.api.call('spawn', { name: 'two', repo, wait: true })
  expect(second).toMatchObject({ state: 'running', found: [], warnings: [] })
  expect((await browse(second.services[0].url)).body).toBe('two\n')

  const empty = join(world.home, 'fresh')
  await world.output(['mkdir', empty])
  await world.try(['init', '--template', 'web-app'], { cwd: empty })
  expect(readdirSync(empty)).toEqual(expect.arrayContaining(['.gitignore', 'package.json']))
  expect(await world.json('validate', join(empty, 'colony.toml'))).toMatchObject({
    name: 'fresh',
    services: [{ name: 'web', port: 3000 }],
  })
  const printed = await world.json('validate', join(empty, 'colony.toml'))
  expect(printed).toHaveProperty('rivals', [])
  expect(printed).not.toHaveProperty('importedFrom')
})

test('a wrong guess leaves a running colony, and the pool follows the files', async () => {
  await using world = await startWorld()
  const repo = await world.repository({
    ...server,
    Procfile: 'web: PORT=$((4000)) node server.js\napi: no-such-program $PORT',
  })
  const colony = await world.spawn('one', repo)
  expect(colony.state).toBe('running')
  expect(colony.warnings.map(({ message }) => message)).toEqual([
    expect.stringMatching(/Nothing listens on port 3000.* but something does on 4000/),
    expect.stringContaining('There is no program no-such-program'),
  ])

  await world.spares(2)
  world.write(repo, { Procfile: 'web: node server.js' })
  const mended = await world.api.call('spawn', { name: 'two', repo, wait: true })
  expect(mended).toMatchObject({ warnings: [], services: [{ state: 'running' }] })
})

test('local files arrive before set-up, stay out of diffs, and keep their edits', async () => {
  await using world = await startWorld()
  const repo = await world.repository({
    'colony.toml': `name = "app"\npool.size = 1\nsandbox.hide = ".env.prod"
      setup = { copy = ["keys", "out/*"], build = "cat .env > /tmp/seen" }`,
    '.gitignore': '.env*\nnode_modules\n',
    '.worktreeinclude': '*.local.json\n',
    'web/index.html': '',
  })
  const outside = join(world.home, 'outside')
  mkdirSync(outside)
  world.own(outside)
  symlinkSync(outside, join(repo, 'out'))
  await world.commit(repo, 'Link')
  await world.output(['rm', join(repo, 'out')])
  world.write(repo, {
    ...{ '.env': 'A=1', '.env.prod': '', 'lone/.env': '', 'node_modules/x/.env': '' },
    ...{ 'keys/a [1].pem': '', 'web/a.local.json': '', 'out/leak': '', 'notes.txt': '' },
  })
  chmodSync(join(repo, '.env'), 0o600)
  chmodSync(join(repo, 'keys/a [1].pem'), 0o750)

  const first = await world.spawn('one', repo)
  const look = 'git ls-files --others -x .jj | xargs -d "\\n" stat -c "%a %n"; cat /tmp/seen'
  expect((await world.sh('one', look)).stdout.split('\n')).toEqual([
    ...['600 .env', '750 keys/a [1].pem', '644 lone/.env', '644 web/a.local.json'],
    'A=1',
  ])
  expect(first.warnings).toMatchObject([{ message: expect.stringContaining('out/leak was not') }])
  expect(readdirSync(outside)).toEqual([])
  expect((await world.api.call('diff', { name: 'one' })).files).toEqual([])
  expect((await world.sh('one', 'git status --porcelain')).stdout).toBe('')

  const [spare] = await world.spares(1)
  world.write(repo, { '.env': 'A=2', 'web/.env.local': 'B=2', 'lone/.env': 'C=2' })
  expect((await world.api.call('spawn', { name: 'two', repo, wait: true })).id).toBe(spare)
  expect((await world.sh('two', 'cat /tmp/seen web/.env.local')).stdout).toBe('A=2B=2')

  await world.sh('one', 'printf A=mine > .env; rm web/a.local.json')
  await world.api.call('restart', { name: 'one' })
  expect((await world.sh('one', 'cat .env lone/.env; ls web')).stdout).toBe('A=mineC=2index.html')

  await world.sh('one', 'git add --force .env keys')
  const { files } = await world.api.call('diff', { name: 'one' })
  expect(files.map(({ path }) => path)).toEqual(['keys/a [1].pem'])
})
