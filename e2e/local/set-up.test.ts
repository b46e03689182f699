import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { execa } from 'execa'
import { afterEach, beforeEach, expect, test } from 'vitest'
import { packageRoot, readEnvironment, requireTool } from '../../daemon/src/shared/system/index.ts'
import { withToolsLock } from '../../daemon/src/local/setup/lock.ts'
import { setUp } from '../../daemon/src/local/setup/set-up.ts'

const machine = readEnvironment()
let dir: string
let lines: string[]
const report = (line: string) => void lines.push(line)

beforeEach(() => {
  dir = mkdtempSync(join(tmpdir(), 'colony-setup-'))
  lines = []
})
afterEach(() => rmSync(dir, { recursive: true }))

function write(path: string, text: string) {
  mkdirSync(dirname(join(dir, path)), { recursive: true })
  writeFileSync(join(dir, path), text, { mode: 0o755 })
}

/** A machine whose jj is too old, and whose apt knows only `sources`. */
function machineWith(sources: string) {
  write('path/jj', '#!/bin/sh\necho jj 0.20.0')
  write('path/caddy', '#!/bin/sh\necho v2.8.0')
  write('sources.list', sources)
  write(
    'apt.conf',
    `Dir::Etc "${dir}"; Dir::Cache "${dir}"; Acquire::AllowInsecureRepositories "true";`,
  )
  return readEnvironment({
    PATH: join(dir, 'path'),
    COLONY_TOOLS: join(dir, 'tools'),
    APT_CONFIG: join(dir, 'apt.conf'),
  })
}

test('with nothing missing, set-up says nothing', async () => {
  await setUp(machine, report)
  expect(lines).toEqual([])
})

test('without a Debian mirror, the error says what to install', async () => {
  await expect(setUp(machineWith(''), report)).rejects.toMatchObject({
    code: 'unsupported',
    hint: expect.stringContaining('install jj 0.46 or later on your PATH'),
  })
})

test('an archive that Debian has not signed is refused, and no draft remains', async () => {
  write('mirror/dists/unstable/Release', 'Suite: unstable\nComponents: main\n')
  write('tools/.drafts/interrupted/jj', 'half')
  const environment = machineWith(`deb [trusted=yes] file:${dir}/mirror stable main`)
  await expect(setUp(environment, report)).rejects.toThrow('is not signed')
  expect(readdirSync(join(dir, 'tools'))).toEqual(['.lock'])
})

test('a second set-up waits for the first, and does not repeat its work', async () => {
  const environment = machineWith('')
  let second
  await withToolsLock(environment.toolsDir, report, async () => {
    second = setUp(environment, report)
    await expect.poll(() => lines).toHaveLength(1)
    write('tools/bin/jj', '#!/bin/sh\necho jj 0.46.0')
  })
  await expect(second).resolves.toBeUndefined()
  expect(lines).toEqual(['Waiting for another set-up to finish'])
})

test.each([
  ['sudo is not installed', 'other'],
  ['sudo has no terminal', 'sudo'],
])('an ordinary user is given the command when %s', async (reason, program) => {
  write(`path/${program}`, '#!/bin/sh\nexit 1')
  const script = `
    import { installSystemPackages } from '${packageRoot}/daemon/src/local/setup/index.ts'
    await installSystemPackages(['nftables'], { variables: { PATH: '${dir}/path' } }, console.log)
      .catch((error) => console.log(error.message, error.hint))`
  const { stdout } = await execa(
    requireTool('unshare', machine),
    ['--map-user=1000', '--net', process.execPath, '--input-type=module', '--eval', script],
    { detached: true },
  )
  expect(stdout).toContain(reason)
  expect(stdout).toContain('apt-get install --yes --no-install-recommends nftables')
})
