import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { readEnvironment, requireTool } from '../daemon/src/shared/system/index.ts'
import { addStandInHost, serve, startProxy, startResolver } from './kit/network.ts'
import { appFiles, fixture, startWorld, users } from './kit/world.ts'

const hosts = {
  'good.test': '198.51.100.1',
  'many.test': '198.51.100.2',
  'bad.test': '198.51.100.3',
  'model.test': '198.51.100.4',
  'proxy.test': '198.51.100.9',
  'link.many.test': '169.254.7.7',
}
const allow = '[network]\nallow = ["good.test", "*.many.test"]\n'

async function startOutside() {
  for (const [name, address] of Object.entries(hosts)) {
    addStandInHost(address)
    await serve(address, 7000, name)
  }
  return startResolver(hosts)
}

async function logOf(world) {
  const lines = world.api.follow('logs', { name: 'a', service: 'colony', follow: false })
  return (await Array.fromAsync(lines)).map(({ text }) => text).join('\n')
}

test.each(users)('only allowed hosts and the model are reachable (%s)', async (user) => {
  await using world = await startWorld({
    user,
    env: { ANTHROPIC_BASE_URL: 'http://model.test:7000' },
  })
  await using resolver = await startOutside()
  const repo = await world.repository({
    ...appFiles(allow),
    'flood.mjs': fixture('floods-network.js'),
  })
  await world.git(repo, 'update-server-info')
  await serve(hosts['good.test'], 7001, ({ url }, response) =>
    response.end(readFileSync(join(repo, '.git', url.startsWith('/HEAD') ? 'HEAD' : 'info/refs'))),
  )
  const { services } = await world.spawn('a', repo)
  const run = async (script) => (await world.sh('a', `${script} || echo failed $?`)).stdout
  const curl = (url) => run(`curl -sf -m 20 ${url}`)

  const fetchGood = `node -e 'fetch("http://good.test:7000").then((r) => r.text()).then(console.log)'`
  expect(await run(fetchGood)).toBe('good.test')
  expect(await run('git ls-remote http://good.test:7001/')).toContain('refs/heads/main')
  expect(await curl('a.b.many.test:7000')).toBe('many.test')
  expect(await curl('model.test:7000')).toBe('model.test')
  for (const url of services[0].urls) expect(await curl(url)).toBe('original')

  expect(await curl('bad.test:7000')).toBe('failed 6')
  expect(await curl(`${hosts['bad.test']}:7000`)).toBe('failed 7')
  expect(await curl('link.many.test:7000')).toBe('failed 7')
  expect(await curl('10.214.0.3:53')).toBe('failed 7')
  await run(`bash -c 'echo > /dev/udp/${hosts['bad.test']}/7002'`)
  const askElsewhere = `dns.setServers(["${hosts['good.test']}"]); dns.resolveTxt("x.bad.test", (e) => console.log(e.code))`
  expect(await run(`node -e '${askElsewhere}'`)).toBe('ENOTFOUND')
  expect(resolver.log()).toContain('good.test')
  expect(resolver.log()).not.toContain('bad.test')
  for (const target of ['bad.test:', '198.51.100.3:7000 (TCP)', '198.51.100.3:7002 (UDP)']) {
    await expect.poll(() => logOf(world)).toContain(`Refused ${target}`)
  }

  // This program has the test kill the supervisor, then carries on and reports how it fared.
  const reports = []
  await serve(hosts['good.test'], 7003, ({ url }, response) => {
    if (url === '/kill') void world.kill(supervisorPid).then(() => response.end())
    else response.end(() => reports.push(url))
  })
  const supervisorPid = (await world.status()).pids.supervisor
  const visit = 'curl -s good.test:7003/kill; curl -s "new.many.test:7000" && curl -s late.bad.test'
  const script = `${visit}; curl -s good.test:7003/$?`
  await world.sh('a', 'setsid sh -c "$1" >/dev/null 2>&1 &', script).catch(() => undefined)
  await expect.poll(() => reports).toEqual(['/6'])
  await world.colony('up')
  expect(await logOf(world)).toContain('Refused late.bad.test:')

  expect(await run('node flood.mjs')).toBe('')
  expect(await curl('after.many.test:7000')).toBe('many.test')
  await world.api.call('stop', { name: 'a' })
  const log = await logOf(world)
  expect(log).toMatch(/Refused \d+ more attempts/)
  expect(log.split('\n').length).toBeLessThan(500)
})

test.each(users)("the user's proxies lead only to allowed hosts (%s)", async (user) => {
  const env = {
    http_proxy: 'http://me:secret@localhost:3128',
    HTTPS_PROXY: 'http://me:secret@proxy.test:3129',
  }
  await using world = await startWorld({ user, env })
  await using resolver = await startOutside()
  const near = await startProxy('127.0.0.1', 3128, hosts['good.test'])
  const far = await startProxy(hosts['proxy.test'], 3129, hosts['good.test'])
  await world.spawn('a', await world.repository(appFiles(`${allow}host_ports = [3128]\n`)))
  const curl = async (args) => (await world.sh('a', `curl -sf -m 20 ${args} || echo failed`)).stdout

  for (const proxy of ['localhost:3128', 'proxy.test:3129', `${hosts['proxy.test']}:3129`]) {
    const via = `--noproxy "" -x http://me:secret@${proxy}`
    expect(await curl(`${via} http://good.test/`)).toBe('proxied http://good.test/')
    expect(await curl(`${via} -p http://good.test:7000/`)).toBe('good.test')
    for (const target of ['bad.test:7000', '-p tunnel.bad.test:7000', '127.0.0.1:7000']) {
      expect(await curl(`${via} ${target}`)).toBe('failed')
    }
  }
  expect(await curl('-x "http://me:secret@[::1]:3128" bad.test')).toBe('failed')
  expect(await curl('-x proxy.test:3129 -p good.test:7000 -w %{http_connect}')).toBe('407failed')
  expect(await curl('--noproxy "*" proxy.test:7000')).toBe('failed')
  expect(new Set([...near.asked, ...far.asked])).toEqual(
    new Set(['http://good.test/', 'good.test:7000']),
  )
  expect(await logOf(world)).toContain('Refused tunnel.bad.test:')
  expect(resolver.log()).not.toContain('bad.test')
})

test.each([
  ['claude', 'user'],
  ['codex', 'root'],
])('%s reaches its model with nothing allowed (%s)', async (agent, user) => {
  await using world = await startWorld({ user })
  await using model = await world.withAgents(agent)
  model.on('Greet', [{ text: 'Hello from the model.' }])
  const repo = await world.repository({
    'colony.toml': '[colony]\nname = "a"\n[pool]\nsize = 0\n[network]\nallow = []\n',
  })
  await world.spawn('a', repo, '--agent', agent, '--prompt', 'Greet')
  await world.colony('wait', 'a', '--for', 'idle')
  expect(await world.colony('transcript', 'a')).toContain('Hello from the model.')
})

test.each(users)(
  'a colony whose guard cannot be set up fails, and runs nothing (%s)',
  async (user) => {
    await using world = await startWorld({ user })
    const nft = requireTool('nft', readEnvironment())
    world.write(world.dir, {
      'opt/bin/nft': `#!/bin/sh\nrules=$(/bin/cat)\ncase $rules in *guard*) echo no module >&2; exit 1; esac\necho "$rules" | ${nft} "$@"\n`,
    })
    await world.try(['spawn', 'a', '--repo', await world.repository(appFiles(allow))])
    const { state, ip, failure } = await world.show('a')
    expect({ state, ip }).toEqual({ state: 'failed', ip: null })
    expect(failure.message).toMatch(/network.allow cannot be enforced: .*no module/)
  },
)
