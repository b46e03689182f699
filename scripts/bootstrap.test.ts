import { once } from 'node:events'
import { cpSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { execa } from 'execa'
import { afterEach, beforeEach, describe, expect, test } from 'vitest'
import { packageRoot, readEnvironment } from '../daemon/src/shared/system/index.ts'
import { matchesLockfile } from './packages.js'
import { withoutNpmRun } from './npm-variables.ts'
import { createStarter } from './starter.ts'

const claimNode20 = `data:text/javascript,Object.defineProperty(process.versions,'node',{value:'20.0.0'})`

let dir: string
beforeEach(() => void (dir = mkdtempSync(join(tmpdir(), 'colony-bootstrap-'))))
afterEach(() => rmSync(dir, { recursive: true }))

function write(path: string, text: string) {
  mkdirSync(dirname(join(dir, path)), { recursive: true })
  writeFileSync(join(dir, path), text, { mode: 0o755 })
}

describe('the colony command on an old Node', () => {
  const command = join(packageRoot, 'bin/colony.js')
  const colony = (...args: string[]) =>
    execa(process.execPath, ['--import', claimNode20, command, ...args], {
      env: { COLONY_TOOLS: dir, PATH: `${dir}/path:/usr/bin:/bin` },
      input: 'typed',
      reject: false,
    })

  test('hands over its arguments, stdio and exit code', async () => {
    write('bin/node', '#!/bin/sh\nprintf "%s|" "$@"; cat; echo oops >&2; exit 7')
    expect(await colony('exec', 'a b')).toMatchObject({
      stdout: `${command}|exec|a b|typed`,
      stderr: 'oops',
      exitCode: 7,
    })
  })

  test('passes a signal on, and dies of the one that killed the private Node', async () => {
    write(
      'bin/node',
      `#!/bin/sh\ntrap 'kill -HUP $$' TERM; echo ready; while :; do sleep 0.05; done`,
    )
    const running = colony()
    await once(running.stdout, 'data')
    running.kill('SIGTERM')
    expect((await running).signal).toBe('SIGHUP')
  })

  test('explains a fetch that failed, and leaves no part of it', async () => {
    write('path/npm', '#!/bin/sh\necho registry is down >&2; exit 1')
    const { exitCode, stderr } = await colony('list')
    expect(exitCode).toBe(1)
    expect(stderr).toMatch(/could not be fetched.*registry is down\nHint: /s)
    expect(readdirSync(join(dir, 'bin'))).toEqual([])
  })
})

test.for([
  ['darwin', 'bin/colony.js', 'virtual machine'],
  ['win32', 'scripts/bootstrap.js', 'WSL 2'],
])('on %s, %s says at once that Colony needs Linux', async ([platform, file, way]) => {
  const claim = `data:text/javascript,Object.defineProperty(process,'platform',{value:'${platform}'})`
  const { exitCode, stderr } = await execa(
    process.execPath,
    ['--import', claim, join(packageRoot, file), 'setup'],
    { env: { HOME: dir }, extendEnv: false, reject: false },
  )
  expect(exitCode).toBe(1)
  expect(stderr).toMatch(new RegExp(`^Error: Colony needs Linux.*\\nHint: .*${way}`))
  expect(readdirSync(dir)).toEqual([])
})

describe('a script that may not install', () => {
  const unitTests = (...nodeOptions: string[]) => {
    for (const path of ['bin', 'scripts/bootstrap.js', 'scripts/packages.js', 'package.json'])
      cpSync(join(packageRoot, path), join(dir, path), { recursive: true })
    write('path/npm', '#!/bin/sh\n: > "$HOME/npm-ran"')
    const args = [...nodeOptions, 'scripts/bootstrap.js', '--no-install', 'scripts/test-unit.ts']
    const env = { HOME: dir, PATH: join(dir, 'path') }
    return execa(process.execPath, args, { cwd: dir, env, extendEnv: false, reject: false })
  }

  test.for([['Node 24', '--import', claimNode20], ['npm packages']])(
    'names the command that installs the missing %s',
    async ([what, ...nodeOptions]) => {
      const { exitCode, stderr } = await unitTests(...nodeOptions)
      expect(exitCode).toBe(1)
      expect(stderr).toMatch(new RegExp(`^Error: .*${what}.*\\nHint: Run: npm run setup$`))
      expect(readdirSync(dir).sort()).toEqual(['bin', 'package.json', 'path', 'scripts'])
    },
  )
})

test('dependencies are installed again only when they differ from the lockfile', () => {
  const lockfile = (packages) => JSON.stringify({ packages })
  const a = { version: '1.0.0' }
  write('package-lock.json', lockfile({ '': {}, a, otherPlatform: { ...a, optional: true } }))
  expect(matchesLockfile(dir)).toBe(false)
  const matches = (installed) => {
    write('node_modules/.package-lock.json', lockfile(installed))
    return matchesLockfile(dir)
  }
  expect(matches({ a })).toBe(true)
  expect(matches({})).toBe(false)
  expect(matches({ a: { version: '0.9.0' } })).toBe(false)
  expect(matches({ a, dropped: a })).toBe(false)
})

test('nothing that npm run adds to the environment is kept', async () => {
  write(
    'package.json',
    JSON.stringify({ scripts: { show: 'node -p "JSON.stringify(process.env)"' } }),
  )
  const env = {
    HOME: dir,
    PATH: withoutNpmRun(process.env).PATH,
    NPM_CONFIG_UPDATE_NOTIFIER: 'false',
  }
  const { stdout } = await execa('npm', ['run', '--silent', 'show'], {
    cwd: dir,
    env,
    extendEnv: false,
  })
  const cleaned = withoutNpmRun(JSON.parse(stdout))
  expect(cleaned).toMatchObject(env)
  expect(Object.keys(cleaned).filter((name) => /^npm_|INIT_CWD/.test(name))).toEqual([])
})

test('the starter is committed with no git identity, and is never overwritten', async () => {
  const repo = join(dir, 'starter')
  await createStarter(repo, readEnvironment())
  write('starter/colony.toml', 'edited')
  write('starter/node_modules/ignored', '')
  await createStarter(repo, readEnvironment())
  const { stdout } = await execa('git', ['status', '--porcelain'], { cwd: repo })
  expect(stdout).toBe(' M colony.toml')
})
