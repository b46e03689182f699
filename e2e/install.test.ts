import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs'
import { mkdtempDisposable } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { execa } from 'execa'
import { afterAll, beforeAll, expect, test } from 'vitest'
import {
  findProgram,
  packageRoot,
  readEnvironment,
  searchPath,
} from '../daemon/src/shared/system/index.ts'
import { openDashboard } from './kit/dashboard.ts'
import { TerminalWindow } from './kit/terminal.ts'
import { startWorld } from './kit/world.ts'

const page = readFileSync(join(packageRoot, 'docs/getting-started.md'), 'utf8')
const [fromTarball, fromGitUrl, ...steps] = [...page.matchAll(/```sh\n(.*?)```/gs)].map(
  (it) => it[1],
)
const cleanUp = steps.pop()
const environment = readEnvironment()
let scratch

// npm needs its registry, so both installs come before any test leaves the machine's network.
beforeAll(async () => {
  scratch = await mkdtempDisposable(join(tmpdir(), 'colony-install-'))
  const [clone, bin] = [join(scratch.path, 'clone'), join(scratch.path, 'bin')]
  const { stdout } = await execa(
    'git',
    ['ls-files', '-z', '--cached', '--others', '--exclude-standard'],
    { cwd: packageRoot },
  )
  for (const path of stdout.split('\0').filter(Boolean))
    cpSync(join(packageRoot, path), join(clone, path))

  // No compiler, and the Node that the user has: the first on the PATH is the one that set-up fetched.
  mkdirSync(bin)
  const dirs = searchPath(environment).slice(1)
  const tools = readdirSync('/usr/bin').filter(
    (name) => !/cc|c\+\+|g\+\+|clang|make|^ld/.test(name),
  )
  for (const name of new Set(['node', 'npm', ...tools]))
    symlinkSync(findProgram(name, dirs) ?? `/usr/bin/${name}`, join(bin, name))
  const run = (script, prefix = '') =>
    execa('sh', ['-ec', script], {
      cwd: clone,
      env: {
        PATH: bin,
        npm_config_prefix: join(scratch.path, prefix),
        npm_config_prefer_offline: 'true',
      },
    })
  await run(
    'git init -q; git add .; git -c user.name=T -c user.email=t@example.test -c commit.gpgsign=false commit -qm All',
  )
  await run(fromGitUrl, 'a git URL')
  // As after `npm run setup`, which spares a second install and build.
  symlinkSync(join(packageRoot, 'node_modules'), join(clone, 'node_modules'))
  cpSync(join(packageRoot, 'dist'), join(clone, 'dist'), { recursive: true })
  await run(fromTarball, 'a tarball')
}, 600_000)

afterAll(() => scratch?.remove())

test.for(['a tarball', 'a git URL'])(
  'installed from %s, it does all of getting started',
  async (source) => {
    await using world = await startWorld()
    const prefix = join(world.dir, 'opt/npm')
    cpSync(join(scratch.path, source), prefix, { recursive: true, verbatimSymlinks: true })
    const installed = join(prefix, 'lib/node_modules/colony')
    expect(readdirSync(installed, { recursive: true }).filter(isSurplus)).toEqual([])
    const licenses = (dir) => readFileSync(join(installed, dir, 'licenses.md'), 'utf8')
    expect(licenses('dist')).toMatch(/## fastify [^#]*Copyright/)
    expect(licenses('dist/dashboard')).toMatch(/## solid-js [^#]*Copyright/)
    delete world.env.NODE_COMPILE_CACHE
    world.colonyCommand = [join(prefix, 'bin/colony')]
    world.env.PATH = `${prefix}/bin:/usr/local/bin:/usr/bin:${world.env.PATH}`
    await using model = await world.withClaude()
    const repo = join(world.home, 'hello')
    model.on('Add a WELCOME.md', [
      { write: join(repo, 'WELCOME.md'), content: 'Hello\n' },
      { text: 'It is there.' },
    ])

    const output = await world.output(['sh', '-ec', steps.join('')])
    for (const text of ['<h1>welcome</h1>', 'It is there.', '+Hello', '?? WELCOME.md'])
      expect(output).toContain(text)
    expect(await world.git(repo, 'log', '--format=%s')).toBe('Add a WELCOME.md\nStart')
    expect(readFileSync(join(repo, 'WELCOME.md'), 'utf8')).toBe('Hello\n')

    const tui = new TerminalWindow(world, world.colonyCommand, { cwd: repo })
    await tui.shows(/spare[^]*welcome|welcome[^]*spare/)
    tui.type('q')
    expect(await tui.exited).toBe(0)
    {
      await using dashboard = await openDashboard(world)
      await dashboard.page.getByRole('link', { name: 'welcome' }).first().click()
      await dashboard.page
        .frameLocator('iframe')
        .getByRole('heading', { name: 'welcome' })
        .waitFor()
    }
    const script = `import { Client } from 'colony'
    const colony = new Client({ url: process.argv[1], token: process.argv[2] })
    console.log((await colony.request('list', {})).data.length)`
    const login = [(await world.status()).url, world.token]
    const client = ['node', '--input-type=module', '--eval', script, ...login]
    expect(await world.output(client, { cwd: join(prefix, 'lib') })).toBe('2')

    await world.output(['sh', '-ec', cleanUp], { cwd: repo })
    expect(world.processes()).toEqual(new Map())
  },
)

/** Source, tests and the build's leftovers. */
function isSurplus(path) {
  if (/^(node_modules|templates)\//.test(path))
    return /^node_modules\/(vite|typescript|ink)$/.test(path)
  return /(?<!\.d)\.tsx?$|\.map$|\.inputs$|^(docs|e2e|cli|daemon|dashboard|tui)$/.test(path)
}
