import { createHmac } from 'node:crypto'
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { get } from 'node:http'
import { text } from 'node:stream/consumers'
import { expect, test } from 'vitest'
import type { Role } from '#proto'
import { Client } from '#proto/client'
import { streamCodecs } from '#proto/stream'
import { readOrEmpty } from '../daemon/src/shared/system/index.ts'
import { hold } from './kit/model.ts'
import { until } from './kit/until.ts'
import { fixture, startWorld, type World } from './kit/world.ts'

const codecs = streamCodecs(readFileSync(new URL('../proto/colony.proto', import.meta.url), 'utf8'))

async function join(world: World, name: string, role: Role, quotas = {}) {
  await world.api.call('addUser', { name, role, ...quotas })
  const { token } = await world.api.call('createToken', { name, role, user: name })
  return { token, api: new Client({ socketPath: world.layout.apiSocket, token }) }
}

async function scrape(world: World, token: string) {
  const headers = { authorization: `Bearer ${token}` }
  const request = get({ socketPath: world.layout.apiSocket, path: '/metrics', headers })
  const [response] = await once(request, 'response')
  return { status: response.statusCode, body: await text(response) }
}

test('a viewer sees no secrets, and may read the metrics', async () => {
  await using world = await startWorld()
  await using model = await world.withClaude()
  const [inFile, inService, late] = ['file-Zq81xKw7', 'service-Jm42pLt9', 'late-Vb63nRd5']
  const repo = await world.repository({
    'colony.toml': `[colony]\nname = "app"\n[pool]\nsize = 0\n[services.work]\nport = false\ncommand = "echo $SIGNING; cat .env; sleep 1000"\nenv = { SIGNING = "${inService}" }`,
    '.gitignore': '.env\n',
  })
  world.write(repo, { '.env': `MAILER=${inFile}\nDB_PASSWORD=running\n` })
  await world.colony('up')
  const viewer = await join(world, 'vic', 'viewer')
  model.on('Leak', [
    { shell: `echo LATE=${late.replace('63', "''63")} >> .env; cp .env copy.txt; cat .env` },
    { text: `${'So. '.repeat(70)}It holds ${inFile} and ${late}, and ${world.token}.` },
  ])

  const ended = new AbortController()
  const listen = (api: Client) => {
    const heard: unknown[] = []
    void (async () => {
      for await (const event of api.follow('events', {}, ended.signal)) heard.push(event)
    })().catch(() => undefined)
    return () => JSON.stringify(heard)
  }
  const overSocket = async (api: Client) => {
    const socket = await api.open('stream', {})
    let heard = ''
    socket.on('message', (bytes: Buffer) => (heard += bytes.toString('latin1')))
    socket.send(codecs.client.encode({ type: 'subscribe', token: '', after: null }))
    ended.signal.addEventListener('abort', () => socket.terminate())
    return () => heard
  }
  const ofOwner = [listen(world.api), await overSocket(world.api)]
  const ofViewer = [listen(viewer.api), await overSocket(viewer.api)]
  await world.spawn('a', repo, '--allow-all', '--prompt', 'Leak')
  await until('all have heard the turn end', () =>
    [...ofOwner, ...ofViewer].every((heard) => heard().includes('finished')),
  )
  ended.abort()

  const readAll = async (api: Client) => {
    const name = 'a'
    const log = await Array.fromAsync(api.follow('logs', { name, follow: false }))
    const answers = await Promise.all([
      api.call('show', { name }),
      api.call('diff', { name }),
      api.page('transcript', { name }),
      api.page('search', { text: 'holds' }),
      api.call('show', { name: inFile }).catch(String),
    ])
    return [log, ...answers].map((answer) => JSON.stringify(answer))
  }
  const secret = new RegExp(`Zq81|Jm42|Vb63|${world.token}`)
  for (const text of [...ofOwner.map((heard) => heard()), ...(await readAll(world.api))])
    expect(text).toMatch(secret)
  for (const text of [...ofViewer.map((heard) => heard()), ...(await readAll(viewer.api))]) {
    expect(text).not.toMatch(secret)
    expect(text).toContain('[redacted]')
  }
  expect(ofOwner[0]()).toContain('"delta"')
  expect(ofViewer[0]()).not.toContain('"delta"')
  expect(await viewer.api.call('list', {})).toMatchObject([{ name: 'a', state: 'running' }])
  expect((await world.api.page('search', { text: 'Zq8' })).items).not.toEqual([])
  expect(await viewer.api.page('search', { text: 'Zq8', limit: 1 })).toMatchObject({
    items: [],
    pagination: { hasMore: false },
  })
  expect((await viewer.api.call('signInLink', {})).url).not.toContain('redacted')

  const auditor = await join(world, 'aud', ['audit:read'])
  expect((await scrape(world, 'wrong')).status).toBe(401)
  expect((await scrape(world, auditor.token)).status).toBe(403)
  const { costUsd } = (await world.show('a')).agent
  expect((await scrape(world, viewer.token)).body.split('\n')).toEqual(
    expect.arrayContaining([
      'colony_colonies{state="running"} 1',
      'colony_agents{state="idle"} 1',
      'colony_waiting_requests{kind="approval"} 0',
      `colony_cost_usd_total{agent="claude"} ${costUsd}`,
      'colony_tokens_total{agent="claude",kind="output"} 200',
      'colony_api_requests_total{operation="show",status="404"} 2',
      'colony_api_request_duration_seconds_bucket{operation="diff",le="+Inf"} 2',
      expect.stringMatching(/^process_resident_memory_bytes \d{8,}$/),
    ]),
  )
})

test('quotas hold for colonies made at once, and for spend across colonies and gc', async () => {
  await using world = await startWorld()
  await using model = await world.withClaude()
  const repo = await world.repository({ 'colony.toml': '[colony]\nname = "app"\n[pool]\nsize = 0' })
  await world.colony('up')
  const { api } = await join(world, 'ana', 'member', { maxColonies: 2 })
  const refused = (call: Promise<unknown>, words: string) =>
    expect(call).rejects.toMatchObject({
      code: 'quota_exceeded',
      message: expect.stringContaining(words),
    })
  const attempts = () => api.call('spawnAttempts', { repo, prompt: 'Greet', attempts: 2 })

  await world.spawn('old', repo)
  await world.api.call('remove', { name: 'old' })
  await Promise.allSettled([1, 2, 3, 4].map(() => api.call('spawn', { repo, wait: true })))
  const colonies = await api.call('list', {})
  expect(colonies.map(({ owner }) => owner)).toEqual(['ana', 'ana'])
  const [a, b] = colonies.map(({ name }) => name)
  await refused(
    api.call('fork', { name: a, newName: 'c' }),
    'ana may have 2 colonies at once, and has 2.',
  )
  await refused(api.call('restore', { name: 'old' }), 'and has 2')
  await refused(attempts(), 'needs 2 more')

  const read = { tool: 'Read', input: { file_path: `${repo}/colony.toml` } }
  const never = hold()
  model.on('Greet', [{ text: 'Hello.' }])
  model.on('Ponder', [{ text: 'Never said.', hold: never }])
  model.on('Polish', [read, read, read, read, { text: 'Never said.' }])
  await api.call('prompt', { name: a, text: 'Greet' })
  const answerUsd = (await api.call('wait', { name: a, for: 'idle' })).agent.costUsd
  await world.api.call('changeUser', { name: 'ana', monthlyUsd: 2.5 * answerUsd })
  await api.call('prompt', { name: a, text: 'Ponder' })
  await api.call('prompt', { name: b, text: 'Polish' })
  for (const name of [b, a])
    await expect(api.call('wait', { name, for: 'idle' })).rejects.toThrow('reached their quota')
  expect((await world.show(b)).agent.costUsd).toBeCloseTo(2 * answerUsd, 8)

  await api.call('remove', { name: b })
  await world.api.call('gc', { ids: [colonies[1].id] })
  await refused(api.call('prompt', { name: a, text: 'Greet' }), 'reached their quota')
  await refused(api.call('spawn', { repo, prompt: 'Greet' }), 'reached their quota')
  await refused(attempts(), 'reached their quota')

  await world.api.call('changeUser', { name: 'ana', monthlyUsd: 3.5 * answerUsd })
  const plan =
    '[brood]\nname = "job"\nobjective = "Shine"\n[[tasks]]\nname = "t"\nprompt = "Polish"'
  await api.call('runBrood', { repo, plan, file: 'job.toml' })
  expect(await api.call('waitForBrood', { name: 'job' })).toMatchObject({
    state: 'failed',
    tasks: [{ error: expect.stringContaining('ana has reached their quota') }],
  })
})

test('webhooks arrive signed and in order, after failures and a crash', async () => {
  await using world = await startWorld()
  const { home } = world
  const repo = await world.repository({ 'colony.toml': '[colony]\nname = "app"\n[pool]\nsize = 0' })
  world.write(home, { 'receiver.mjs': fixture('receives-webhooks.js'), status: '307' })
  void world.run(['node', 'receiver.mjs'], { cwd: home })
  await until('the receiver listens', () => readOrEmpty(`${home}/listening`) !== '')
  const url = 'http://127.0.0.1:4000/hook'
  const secret = await world.colony(
    'webhook',
    'add',
    url,
    '--events',
    'colony_changed,colony_removed',
  )
  await expect(world.api.call('addWebhook', { url: 'ftp://a' })).rejects.toThrow('http or https')
  const stand = async () => (await world.api.call('webhooks', {}))[0]

  await world.api.call('spawn', { name: 'a', repo, wait: true })
  await world.api.call('remove', { name: 'a' })
  await until('a try has failed', async () => (await stand()).lastError !== null)
  const listed = await world.colony('webhook', 'list')
  expect(listed).toContain('It answered 307, and redirects are not followed.')
  expect((await scrape(world, world.token)).body).toMatch(/^colony_webhook_backlog\{.*\} [1-9]/m)

  await world.crash('supervisor')
  world.write(home, { status: '204' })
  await world.colony('up')
  await until('all are delivered', async () => (await stand()).backlog === 0)
  const tries = readOrEmpty(`${home}/received`)
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line))
  const key = Buffer.from(secret.trim().replace('whsec_', ''), 'base64')
  for (const { url, headers, body } of tries) {
    const signed = `${headers['webhook-id']}.${headers['webhook-timestamp']}.${body}`
    const signature = createHmac('sha256', key).update(signed).digest('base64')
    expect([url, headers['webhook-signature']]).toEqual(['/hook', `v1,${signature}`])
  }
  const taken = tries.filter(({ status }) => status === 204)
  expect(taken[0].headers['webhook-id']).toBe(tries[0].headers['webhook-id'])
  const events = taken.map(({ body }) => JSON.parse(body).data)
  expect(events.map(({ sequence }) => sequence)).toEqual(events.map((_, at) => at + 1))
  expect(events.at(-1).type).toBe('colony_removed')

  const { id, lastError } = await stand()
  expect(lastError).toBeNull()
  await world.colony('webhook', 'rm', id)
  expect(await world.api.call('webhooks', {})).toEqual([])
})
