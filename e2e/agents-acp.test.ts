import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { hldClient } from './agent-daemon/fixtures/hld-client.ts'
import { startWorld } from './kit/world.ts'

test('OpenCode and a registered agent work in colonies that share one login', async () => {
  await using world = await startWorld()
  await using model = await world.withAgents('opencode', 'gemini')
  const { COLONY_AGENT_GEMINI: program } = world.env
  delete world.env.COLONY_AGENT_GEMINI
  const login = join(world.home, '.local/share/opencode/auth.json')
  world.write(world.home, { '.local/share/opencode/auth.json': '{}' })
  const repo = await world.repository({
    'colony.toml': '[colony]\nname = "app"\n[pool]\nsize = 0\n[network]\nallow = []\n',
  })

  model.on('Count', [{ shell: 'echo 3 >count' }, { text: 'Three.' }])
  await world.spawn('a', repo, '--agent', 'opencode', '--prompt', 'Count')
  const request = await world.requestOf('a')
  const listen = "require('net').createServer().listen(4096, '127.0.0.1', () => process.exit(7))"
  expect((await world.sh('a', 'node -e "$1"', listen)).exitCode).toBe(7)
  await world.colony('approve', request.id)
  await world.colony('wait', 'a', '--for', 'idle')
  expect((await world.sh('a', 'cat count')).stdout).toBe('3')
  expect(await world.show('a')).toMatchObject({ services: [], agent: { costUsd: 0.009 } })

  const { call } = hldClient((await world.status()).agentSocket)
  const launch = { query: 'Hello', working_dir: (await world.show('a')).workspace }
  const { session_id } = await call('launchSession', launch)
  expect((await call('getSessionState', { session_id })).session.agent).toBe('opencode')

  world.write(world.layout.agentsDir, {
    'twin.toml': `command = "${program}"
args = ["--acp"]
variables = ["GEMINI_*", "GOOGLE_*"]
model_urls = ["${model.url}"]
state = ["~/.gemini"]
settings = ["~/.gemini/settings.json"]`,
  })
  expect(await world.json('agents')).toEqual(
    expect.arrayContaining([
      expect.objectContaining({ name: 'opencode', version: '1.19.5', isInstalled: true }),
      expect.objectContaining({ name: 'twin', version: '0.72.0', path: program }),
    ]),
  )
  const listing = await world.colony('agents')
  expect(listing).toMatch(
    /^opencode +1\.19\.5 +fork, cost +\/[^]*npm install -g @google\/gemini-cli/m,
  )

  model.on('Refresh', [{ shell: `echo '{"by":"b"}' >${login}` }, { text: 'Refreshed.' }])
  await world.spawn('b', repo, '--agent', 'twin', '--prompt', 'Refresh')
  await world.colony('approve', (await world.requestOf('b')).id)
  await world.colony('wait', 'b', '--for', 'idle')
  expect(model.heard('Refresh')).toContain('<instructions>')
  expect(readFileSync(login, 'utf8')).toBe('{"by":"b"}\n')
  expect((await world.sh('a', 'cat "$1"', login)).stdout).toBe('{"by":"b"}')
  expect((await world.show('b')).agent).toMatchObject({ state: 'idle', costUsd: null })
})
