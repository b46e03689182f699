import { appendFileSync, cpSync, existsSync, mkdirSync, symlinkSync } from 'node:fs'
import { Resolver } from 'node:dns/promises'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { packageRoot } from '../daemon/src/shared/system/index.ts'
import { hold } from './kit/model.ts'
import { browse } from './kit/network.ts'
import { appFiles, startWorld, users } from './kit/world.ts'

const eventsOf = async (world, name) =>
  (await world.json('transcript', name)).map(({ event }) => event)
const claude = /^\S+\/claude /
const colonyProcesses = (world) => [/^node server\.js/, claude].map((line) => world.pidsOf(line))

/** Another release of Colony, as far as the supervisor can tell. */
function installUpgrade(world) {
  const root = join(world.dir, 'opt/next')
  for (const part of ['bin', 'dist', 'package.json', 'proto/colony.proto', 'templates']) {
    cpSync(join(packageRoot, part), join(root, part), { recursive: true })
  }
  symlinkSync('../colony/node_modules', join(root, 'node_modules'))
  appendFileSync(join(root, 'dist/supervisor.js'), '\n// The next release.\n')
  return ['node', join(root, 'bin/colony.js')]
}

test.each(users)(
  'as %s, everything carries on when the supervisor is killed or upgraded',
  async (user) => {
    await using world = await startWorld({ user, env: { COLONY_AGENT_IDLE_SECONDS: '0' } })
    await using model = await world.withClaude()
    const thinking = hold()
    model.on('Work', [
      { tool: 'Bash', input: { command: 'touch done' } },
      { text: 'Finished.', hold: thinking },
    ])
    const repo = await world.repository(appFiles())
    const slow = await world.repository(
      appFiles('[setup]\ninstall = "echo run >> runs; until [ -e go ]; do sleep 0.1; done"'),
      'slow',
    )
    const { id, services } = await world.spawn('a', repo, '--prompt', 'Work')
    const request = await world.requestOf('a')
    const installing = await world.spawn('b', slow, '--no-wait')
    await expect.poll(() => existsSync(join(installing.workspace, 'runs'))).toBe(true)
    const [processes, { pids }] = [colonyProcesses(world), await world.status()]
    expect(processes).toEqual([[expect.any(Number)], [expect.any(Number)]])

    await world.crash('supervisor')
    expect((await browse(`${services[0].url}/while-down`)).body).toBe('original\n')
    expect(await world.json('inbox')).toEqual([request])
    await world.colony('approve', request.id)
    await thinking.reached

    const { supervisor } = (await world.status()).pids
    await world.output([...installUpgrade(world), 'up'])
    const after = (await world.status()).pids
    expect(after).toEqual({ ...pids, supervisor: expect.toSatisfy((pid) => pid !== supervisor) })
    expect(colonyProcesses(world)).toEqual(processes)

    // The turn ends while no supervisor listens.
    await world.crash('supervisor')
    thinking.release()
    await expect.poll(() => world.pidsOf(claude)).toEqual([])
    await world.colony('wait', 'a', '--for', 'idle')
    const transcript = await world.json('transcript', 'a')
    expect(transcript.at(-1).event).toMatchObject({ type: 'completion', outcome: 'completed' })
    const streamed = []
    for await (const event of world.api.follow('events', { after: 0 })) {
      if (event.type === 'transcript_grew' && event.colonyId === id) streamed.push(event.entry)
      if (event.entry?.event.type === 'completion') break
    }
    expect(streamed.filter(({ event }) => event.type !== 'delta')).toEqual(transcript)
    expect(await world.colony('logs', 'a', 'web')).toBe(
      '$ node server.js\nlistening\nGET /while-down',
    )
    expect((await world.show('a')).timeline).toHaveLength(4)

    await world.sh('b', 'touch go')
    await world.colony('wait', 'b')
    expect((await world.sh('b', 'cat runs')).stdout).toBe('run')
  },
)

test.each(users)(
  'as %s, whatever else is killed comes back, and so after a reboot',
  async (user) => {
    await using world = await startWorld({ user })
    await using model = await world.withClaude()
    const repo = await world.repository(appFiles())
    const { url } = (await world.spawn('a', repo)).services[0]
    await world.spawn('resting', repo)
    await world.colony('stop', 'resting')
    await world.sh('a', 'echo kept > page.txt')
    const previewWorks = () =>
      expect.poll(() => browse(url)).toEqual({ status: 200, body: 'kept\n' })

    await world.crash('caddy')
    await previewWorks()
    await world.crash('dnsmasq')
    const resolver = new Resolver({ timeout: 200, tries: 1 })
    resolver.setServers(['127.0.0.1:5354'])
    await expect.poll(() => resolver.resolve4('a-3000.colony.local')).toEqual(['127.0.0.1'])

    const blows = {
      agentDaemon: () => world.crash('agentDaemon'),
      keeper: () => world.crash('keeper'),
      reboot: () => world.powerOff().then(() => world.boot()),
    }
    for (const [name, blow] of Object.entries(blows)) {
      const thinking = hold()
      model.on(`Before ${name}`, [{ text: 'Never said.', hold: thinking }])
      await world.colony('prompt', 'a', `Before ${name}`)
      await thinking.reached
      await blow()
      await expect
        .poll(async () => (await eventsOf(world, 'a')).at(-1))
        .toMatchObject({ outcome: 'cut_off' })
      await previewWorks()
      await world.colony('wait', 'a')
      expect(world.pidsOf(claude)).toEqual([])
    }
    model.on('Go on', [{ text: 'Going on.' }])
    await world.colony('prompt', 'a', 'Go on')
    await world.colony('wait', 'a', '--for', 'idle')
    expect(JSON.stringify(model.heard('Go on'))).toContain('Before agentDaemon')
    expect((await world.show('resting')).state).toBe('stopped')
  },
)

test.each(users)('as %s, a full disk fails operations clearly and loses nothing', async (user) => {
  await using world = await startWorld({ user })
  const disk = join(world.home, 'small-disk')
  mkdirSync(disk)
  await world.output(['mount', '-t', 'tmpfs', '-o', 'size=40m,mode=777', 'tmpfs', disk], {
    asAdmin: true,
  })
  world.env.COLONY_HOME = join(disk, 'colony')
  const repo = await world.repository(appFiles())
  const { url } = (await world.spawn('a', repo)).services[0]
  const inside = (script) => world.colony('exec', 'a', '--', 'sh', '-c', script)
  // The database's reserve can make room for a small merge, but not for this file.
  await inside(`echo precious > page.txt; head -c 5M /dev/urandom > .git/large
    cat /dev/zero > /tmp/filler; mv .git/large large`)

  for (const args of [
    ['merge', 'a'],
    ['spawn', 'b', '--repo', await world.repository({ big: 'x'.repeat(8e6) }, 'big')],
  ]) {
    expect(await world.try(args)).toMatchObject({
      exitCode: 1,
      stderr: expect.stringMatching(/disk is full.*Free some/s),
    })
  }
  expect(await world.git(repo, 'log', '--format=%s')).toBe('Start')
  expect((await browse(url)).body).toBe('precious\n')

  // Removing the colony that filled the disk is a way out.
  await world.colony('rm', 'a')
  await world.colony('restore', 'a')
  await world.colony('merge', 'a')
  expect(await world.git(repo, 'show', 'HEAD:page.txt')).toBe('precious')
  await world.colony('down')
  expect((await world.json('start', 'b')).state).toBe('running')
})
