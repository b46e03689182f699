import { randomUUID } from 'node:crypto'
import { existsSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { operations } from '#proto'
import { Client } from '#proto/client'
import { routeOf } from '#proto/route-of'
import { packageRoot } from '../daemon/src/shared/system/index.ts'
import { readContract } from './kit/contract.ts'
import { Machine } from './kit/machine.ts'
import { appFiles, startWorld, type World } from './kit/world.ts'

const url = 'http://127.0.0.1:8000'
const read = (file) => readFileSync(join(packageRoot, file), 'utf8')
const examples = (language) =>
  [...read('docs/api.md').matchAll(/```(\w+)\n(.*?)```/gs)]
    .flatMap(([, kind, code]) => (kind === language ? code : []))
    .join('')

let world: World
let repo: string
let contract: Awaited<ReturnType<typeof readContract>>

beforeAll(async () => {
  world = await startWorld()
  repo = await world.repository(appFiles())
  await world.withClaude()
  await world.colony('up')
  contract = await readContract(url)
})
afterAll(() => Machine.prototype[Symbol.asyncDispose].call(world))

/** Every answer is checked against the OpenAPI document. */
async function send(name, input = {}, more = {}) {
  const { method, path, body } = routeOf(name, input)
  const headers = {
    authorization: `Bearer ${world.token}`,
    'content-type': 'application/json',
    connection: 'close',
    ...more,
  }
  const response = await fetch(url + path, { method, headers, body })
  const envelope: any = await response.json() // eslint-disable-line @typescript-eslint/no-explicit-any
  contract.checkAnswer(name, response.status, envelope)
  if (response.ok && body && body !== '{}') contract.checkBody(name, JSON.parse(body))
  expect(response.headers.get('x-request-id')).toBe(envelope.requestId)
  return { ...envelope, isReplay: response.headers.has('idempotent-replayed') }
}

async function succeed(name, input = {}) {
  const { data, error } = await send(name, input)
  expect(error, name).toBeNull()
  return data
}

const names = async () => (await succeed('list')).map(({ name }) => name)
const plan = { brood: { name: 'chores' }, tasks: [{ name: 'one', run: 'true' }] }

test('the OpenAPI document and its page need no login', async () => {
  const served = await (await fetch(`${url}/openapi.json`)).json()
  expect(served).toEqual(JSON.parse(read('proto/openapi.json')))
  contract.checkAnswer('health', 200, await (await fetch(`${url}/health`)).json())

  const response = await fetch(`${url}/docs`)
  expect(response.headers.get('content-security-policy')).toContain("default-src 'self'")
  const page = await response.text()
  for (const name of Object.keys(operations)) expect(page).toContain(`id="call-${name}"`)
  for (const [, id] of page.matchAll(/href="#(.*?)"/g)) expect(page).toContain(`id="${id}"`)
  expect(page).not.toMatch(/<script|(src|href)="(?![#/]\w)|url\(/)
})

test("the manual's curl examples work", async () => {
  const output = await world.output(['sh', '-ec', examples('sh')], { cwd: repo })
  expect(output).toContain('"state":"running"')
  expect(output).toContain('page.txt\\n')
  expect(output).toContain('data: {')
  expect(output).toContain('"pagination":{')
  expect(await names()).toEqual([])
})

test('real answers and events are as the OpenAPI document says', async () => {
  const name = 'a'
  const { sequence: after } = await firstOf(world.api.events())
  await succeed('spawn', { name, repo, wait: true })
  await succeed('exec', { name, command: ['sh', '-c', 'echo changed > page.txt'] })
  await succeed('checkpoint', { name, label: 'one' })
  await succeed('runBrood', { repo, plan })
  await succeed('waitForBrood', { name: 'chores' })
  await succeed('fetchPreview', { name, port: 3000 })
  await succeed('createToken', { name: 'ci', role: 'viewer' })
  await succeed('share', { name })
  await succeed('search', { text: 'x' })
  await succeed('showBrood', { name: 'chores' })
  const { fromTree, toTree } = await succeed('changes', { name })
  expect(await succeed('hunks', { name, fromTree, toTree, path: 'page.txt' })).toHaveLength(1)
  await succeed('comment', { name, path: 'page.txt', line: 1, text: 'Why?' })
  for (const [operation, { route, input, ...spec }] of Object.entries(operations)) {
    if ('answer' in spec && spec.answer !== 'page') continue
    const given = route.includes('/colonies/:name') ? { name } : {}
    if (route.startsWith('GET') && input.safeParse(given).success) await succeed(operation, given)
  }
  await succeed('merge', { name })
  await succeed('removeBrood', { name: 'chores' })

  expect((await send('show', { name: 'nobody' })).statusCode).toBe(404)
  expect((await send('spawn', { repo: 1 })).statusCode).toBe(400)
  expect((await send('list', {}, { authorization: 'Bearer wrong' })).statusCode).toBe(401)
  const answer = await send('show', { name })
  const { isReplay, ...envelope } = answer
  for (const data of [
    { ...answer.data, state: 1 },
    { ...answer.data, undocumented: 1 },
  ]) {
    expect(() => contract.checkAnswer('show', 200, { ...envelope, data })).toThrow("show's 200")
  }
  const log = () => readFileSync(join(world.layout.logsDir, 'supervisor.log'), 'utf8')
  await expect.poll(log).toContain(answer.requestId)

  contract.checkEvent('events', await firstOf(world.api.events()))
  contract.checkEvent('logs', await firstOf(world.api.follow('logs', { name })))
  const awaited = new Set(['colony_changed', 'brood_changed', 'brood_removed', 'resources'])
  for await (const event of world.api.events({ after, resources: true })) {
    contract.checkEvent('events', event)
    if (awaited.delete(event.type) && awaited.size === 0) break
  }
})

test('an Idempotency-Key makes one colony or brood', async () => {
  const keyed = (name, input, key) => send(name, input, { 'idempotency-key': key })
  const before = await names()
  const tries = await Promise.all([1, 2, 3].map(() => keyed('spawn', { repo, wait: true }, 'k')))
  const { id, name } = tries[0].data
  expect(tries.map(({ data, statusCode }) => [data.id, statusCode])).toEqual(
    Array(3).fill([id, 201]),
  )
  expect(tries.filter(({ isReplay }) => isReplay)).toHaveLength(2)
  expect(await names()).toEqual([...before, name])

  expect((await keyed('spawn', { repo, name: 'x' }, 'k')).error.code).toBe('key_reused')
  expect((await keyed('spawn', { repo }, 'a b')).error.code).toBe('invalid_request')
  expect((await keyed('fork', { name: 'nobody', newName: 'f' }, 'f')).statusCode).toBe(404)
  for (const [operation, input, key] of [
    ['fork', { name, newName: 'f' }, 'f'],
    ['runBrood', { repo, plan }, 'b'],
    ['spawnAttempts', { repo, name: 'tries', prompt: 'Go', attempts: 1 }, 't'],
  ]) {
    const { data } = await keyed(operation, input, key)
    expect(await keyed(operation, input, key)).toMatchObject({
      data: { id: data.id },
      isReplay: true,
    })
  }
  for (const name of ['tries', 'chores']) {
    await send('cancelBrood', { name })
    await succeed('removeBrood', { name })
  }

  await succeed('addUser', { name: 'ann' })
  const { token } = await succeed('createToken', { name: 'ci', role: 'member', user: 'ann' })
  const asAnn = { authorization: `Bearer ${token}`, 'idempotency-key': 'k' }
  const anns = await send('spawn', { repo: '/nowhere' }, asAnn)
  expect(anns.error.code).toBe('not_found')

  const first = await send('list', { limit: 2 })
  expect(first.pagination).toMatchObject({ hasMore: true, limit: 2 })
  await succeed('remove', { name })
  const second = await send('list', { cursor: first.pagination.cursor })
  expect([...first.data, ...second.data].map((it) => it.name)).toEqual([...before, name, 'f'])
  expect(second.pagination.hasMore).toBe(false)
  expect((await keyed('spawn', { repo, wait: true }, 'k')).error.code).toBe('wrong_state')
})

test('across a crash, a retry makes nothing new and the events miss nothing', async () => {
  const gate = 'until [ -e open ]; do sleep 0.05; done; node server.js'
  const files = appFiles()
  files['colony.toml'] = String(files['colony.toml']).replace('node server.js', gate)
  const wishes = { repo: await world.repository(files, 'slow'), wait: true }
  const client = new Client({ url, token: world.token })
  const options = { idempotencyKey: randomUUID() }
  const before = await names()
  const losses = []
  const events = client.events({ onLost: ({ code }) => losses.push(code) })[Symbol.asyncIterator]()
  let { sequence } = (await events.next()).value
  const nextColony = async (state) => {
    for (;;) {
      const { value: event } = await events.next()
      expect(event.sequence).toBe(++sequence)
      if (event.colony?.state === state && !before.includes(event.colony.name)) return event.colony
    }
  }

  const interrupted = client.request('spawn', wishes, options)
  const { id, name } = await nextColony('building')
  await world.crash('supervisor')
  expect((await interrupted).error?.code).toBe('unavailable')
  await world.colony('up')
  const retried = client.request('spawn', wishes, options)
  world.write((await world.show(name)).workspace, { open: '' })
  expect((await retried).data).toMatchObject({ id, state: 'running' })
  expect(await names()).toEqual([...before, name])
  await nextColony('running')
  expect(losses).toContain('unavailable')
  await events.return()

  const stranger = new Client({ url, token: 'wrong' })
  await expect(firstOf(stranger.events())).rejects.toMatchObject({ code: 'unauthorized' })
})

test('the exported client and the command drive a daemon by its URL', async () => {
  const elsewhere = join(world.home, 'elsewhere')
  const env = { COLONY_URL: url, COLONY_TOKEN: world.token, COLONY_HOME: elsewhere }
  const project = join(world.home, 'script')
  world.write(project, {
    'example.mjs': examples('js'),
    'typed.mts': `import { Client, type Colony, type ErrorCode } from 'colony'
      const client = new Client({ url: '', token: '' })
      const { data, error } = await client.request('show', { name: 'a' })
      export const result: ErrorCode | Colony = error ? error.code : data
      // @ts-expect-error There may be no data.
      data.name
      // @ts-expect-error A colony has no such field.
      data?.colour
      // @ts-expect-error The repository is missing.
      await client.request('spawn', {})`,
  })
  mkdirSync(join(project, 'node_modules'))
  symlinkSync(world.pathOf(packageRoot), join(project, 'node_modules/colony'))
  const tsc = ['node', 'node_modules/colony/node_modules/typescript/bin/tsc', 'typed.mts']
  const flags = '--noEmit --strict --skipLibCheck --module nodenext --lib esnext'.split(' ')
  const [printed] = await Promise.all([
    world.output(['node', join(project, 'example.mjs')], { cwd: repo, env }),
    world.output([...tsc, ...flags], { cwd: project }),
  ])
  expect(printed).toBe('nightly is running')

  const remote = (args, more = {}) => world.try(args, { env: { ...env, ...more } })
  expect((await remote(['exec', 'nightly', '--', 'echo', 'hello'])).stdout).toBe('hello')
  expect((await remote(['rm', 'nightly'])).exitCode).toBe(0)
  expect(await names()).not.toContain('nightly')
  for (const [more, said] of [
    [{ COLONY_TOKEN: 'wrong' }, /token/],
    [{ COLONY_URL: 'http://127.0.0.1:1' }, /at http:..127.0.0.1:1 did not answer/],
    [{ COLONY_URL: 'localhost:8000' }, /is not the URL of a daemon/],
  ]) {
    expect(await remote(['list'], more)).toMatchObject({
      exitCode: 1,
      stderr: expect.stringMatching(said),
    })
  }
  expect(existsSync(elsewhere)).toBe(false)
})

async function firstOf(items) {
  for await (const item of items) return item
}
