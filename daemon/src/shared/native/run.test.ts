import { readdirSync } from 'node:fs'
import { mkdtempDisposable } from 'node:fs/promises'
import { getPriority, tmpdir } from 'node:os'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { identify, readOrEmpty } from '../system/index.ts'
import { inBackground, niceness } from './priority.ts'
import { runProgram } from './run.ts'

const env = { PATH: '/usr/bin:/bin' }
const sh = (script, options = {}) => runProgram(['/bin/sh', '-c', script], { env, ...options })

test('a program gets its input, folder and variables, and gives its output and code', async () => {
  const input = 'é'.repeat(500_000)
  const options = { input, cwd: '/usr', env: { ...env, A: 'a b' } }
  const run = await sh('cat; echo "$PWD $A ${HOME-unset}" >&2; exit 3', options)
  expect(run).toMatchObject({ exitCode: 3, wasKilled: false, stderr: '/usr a b unset\n' })
  expect(run.stdout.toString()).toBe(input)
  expect(await sh('true', { input })).toMatchObject({ exitCode: 0 })
})

test('a program ignores no signal, and one that ends it is told', async () => {
  expect(await sh('kill -s PIPE $$')).toMatchObject({ exitCode: 141, wasKilled: true })
})

test('what cannot be run is an error, and leaves no descriptor open', async () => {
  await sh('true')
  const before = readdirSync('/proc/self/fd').length
  await expect(runProgram(['/nowhere'], { env, input: 'x' })).rejects.toThrow('ENOENT')
  await expect(sh('true', { cwd: '/nowhere' })).rejects.toThrow('ENOENT')
  await expect(sh('echo kept\0lost')).rejects.toThrow('NUL')
  await expect(sh('yes', { maxOutputBytes: 1000 })).rejects.toThrow(RangeError)
  await expect.poll(() => readdirSync('/proc/self/fd').length).toBeLessThanOrEqual(before)
})

test('work in the background starts its programs at low priority', async () => {
  const ask = async () => Number((await sh('read line; nice', { input: '\n' })).stdout)
  expect(await ask()).toBe(getPriority())
  expect(await inBackground(ask)).toBe(Math.max(getPriority(), niceness))
})

test('a program that outlasts its limit is ended with its helpers, even ones that resist', async () => {
  await using dir = await mkdtempDisposable(join(tmpdir(), 'colony-test-'))
  const script = `sh -c 'trap "" TERM; echo $$ > helper; exec sleep 600' & wait`
  const run = sh(script, { cwd: dir.path, env: { ...env, COLONY_GIT_TIMEOUT: '1' } })
  await expect(run).rejects.toMatchObject({
    code: 'timeout',
    message: `sh did not end within 1 s, in ${dir.path}.`,
    hint: expect.stringContaining('COLONY_GIT_TIMEOUT'),
  })
  await expect.poll(() => identify(Number(readOrEmpty(join(dir.path, 'helper'))))).toBeUndefined()
})
