import { EventEmitter, once } from 'node:events'
import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { DatabaseSync } from 'node:sqlite'
import { expect, test } from 'vitest'
import { exchange } from '../daemon/src/supervisor/previews/admin.ts'
import { browse } from './kit/network.ts'
import { seededRandom } from './kit/random.ts'
import { appFiles, startWorld, users } from './kit/world.ts'

const seed = process.env.COLONY_FAULT_SEED ?? '1'
const killsPerUser = Math.ceil(Number(process.env.COLONY_FAULT_KILLS ?? 16) / users.length)
const victims = [
  /supervisor\.js/,
  /supervisor\.js/,
  /^\S+node .*keeper\.js/,
  /agent-daemon\.js/,
  /caddy run/,
  /dnsmasq/,
]
/** What a command may say while processes die around it. Anything else is a bug. */
const excuses = ['unavailable', 'wrong_state', 'not_found', 'name_in_use', 'nothing_to_merge']

test.each(users)(
  `as %s, no acknowledged write is lost in ${killsPerUser} kills (seed ${seed})`,
  { timeout: 180_000 + killsPerUser * 20_000 },
  async (user) => {
    await using world = await startWorld({ user })
    await using model = await world.withClaude()
    model.on('Say hello', [{ text: 'Hello.' }])
    const repo = await world.repository(appFiles('', { poolSize: 2 }))
    await world.colony('up')
    const run = {
      world,
      repo,
      colonies: new Map(),
      commits: [],
      isOver: false,
      progress: new EventEmitter(),
    }

    const workers = ['a', 'b', 'c'].map((slot) =>
      giveRandomCommands(run, slot, seededRandom(`${seed}/${user}/${slot}`)),
    )
    const killer = killAtRandom(run, seededRandom(`${seed}/${user}`))
    await Promise.all([killer, ...workers].map((work) => work.finally(() => (run.isOver = true))))

    await expectNothingLost(run)
    await expectNothingLeaked(run)
  },
)

async function killAtRandom(run, random) {
  const { world, progress } = run
  for (let kills = 0; kills < killsPerUser && !run.isOver;) {
    // Kills land between other workers' commands, and so in the middle of the rest.
    for (let count = 1 + random.below(4); count > 0; count--) await once(progress, 'acknowledged')
    const [pid] = world.pidsOf(random.pick(victims))
    if (!pid) continue
    await world.kill(pid)
    kills++
    await expect.poll(() => world.processes().has(pid)).toBe(false)
    await world.colony('up')
  }
}

async function giveRandomCommands(run, slot, random) {
  const { world, repo, colonies } = run
  let name = slot
  let serial = 0
  const commands = {
    async spawn() {
      await world.api.call('spawn', { name, repo })
      colonies.set(name, { files: [], prompts: [] })
    },
    async write() {
      const file = `${name}.${++serial}.txt`
      const { exitCode } = await world.sh(name, 'echo "$1" > "$1.tmp" && mv "$1.tmp" "$1"', file)
      if (exitCode === 0) colonies.get(name).files.push(file)
    },
    async prompt() {
      const text = `Say hello ${++serial}`
      await world.api.call('prompt', { name, text })
      colonies.get(name).prompts.push(text)
    },
    async moveOn() {
      await commands.remove()
      name = `${slot}${++serial}`
    },
    merge: async () => run.commits.push((await world.api.call('merge', { name })).commit),
    ...Object.fromEntries(
      ['stop', 'start', 'restart', 'remove', 'restore'].map((command) => [
        command,
        () => world.api.call(command, { name }),
      ]),
    ),
  }
  const whileRunning = [
    ...Array(8).fill('write'),
    'merge',
    'merge',
    'prompt',
    'stop',
    'restart',
    'remove',
    'remove',
  ]

  while (!run.isOver) {
    try {
      await expect.poll(() => world.status()).toBeDefined()
      const state = (await world.api.call('list', {})).find((colony) => colony.name === name)?.state
      if (state && !colonies.has(name)) colonies.set(name, { files: [], prompts: [] })
      expect(state, name).not.toBe('failed')
      if (!state) await commands[colonies.has(name) ? 'restore' : 'spawn']()
      else if (state !== 'running') await commands.start()
      else await commands[random.below(40) === 0 ? 'moveOn' : random.pick(whileRunning)]()
      run.progress.emit('acknowledged')
    } catch (error) {
      if (!excuses.includes(error.code)) throw error
    }
  }
}

async function expectNothingLost({ world, repo, colonies, commits }) {
  await expect.poll(async () => Object.values((await world.status()).pids)).not.toContain(null)
  for (const [name, { files, prompts }] of colonies) {
    await expect
      .poll(() =>
        world.api.call('start', { name }).catch(() => world.api.call('restore', { name })),
      )
      .toMatchObject({ state: 'running' })
    expect((await world.sh(name, 'cat /dev/null "$@"', ...files)).stdout).toBe(files.join('\n'))
    const said = (await world.json('transcript', name)).flatMap(({ event }) =>
      event.type === 'prompt' ? event.text : [],
    )
    expect(said).toEqual(expect.arrayContaining(prompts))
    expect(new Set(said).size).toBe(said.length)
    const { url } = (await world.show(name)).services[0]
    await expect.poll(() => browse(url)).toMatchObject({ status: 200 })
    await world.api.call('remove', { name })
  }
  expect((await world.git(repo, 'rev-list', 'HEAD')).split('\n')).toEqual(
    expect.arrayContaining(commits),
  )
  expect(await world.git(repo, 'status', '--porcelain')).toBe('')
  await world.git(repo, 'fsck', '--strict')
}

async function expectNothingLeaked({ world, repo }) {
  const { layout } = world
  // A spawn that was never acknowledged may still have happened.
  for (const { name } of await world.json('list')) await world.colony('rm', name)
  // A last colony starts the pool, so that what belongs to it is known.
  await world.spawn('last', repo)
  await world.colony('rm', 'last')
  const spares = await world.spares(2)
  const running = [...world.processes().values()].filter(
    (line) => !spares.some((id) => line.includes(id)),
  )
  expect(running.filter((line) => line.startsWith('/run/colony/init'))).toHaveLength(spares.length)
  expect(running.filter((line) => /server\.js|bwrap|claude-code/.test(line))).toEqual([])
  for (const victim of victims) expect(world.pidsOf(victim), String(victim)).toHaveLength(1)
  expect((await exchange({ socketPath: layout.caddySocket, path: '/config/' })).body).not.toContain(
    '-3000',
  )
  expect(readdirSync(layout.workspacesDir).sort()).toEqual(spares.sort())
  expect(readdirSync(layout.runDir).filter((name) => name.includes('-3000'))).toEqual([])

  for (const store of readdirSync(layout.storesDir))
    await world.git(join(layout.storesDir, store, 'git'), 'fsck')
  await world.colony('gc', '--yes')
  expect(
    [layout.coloniesDir, layout.storesDir, layout.workspacesDir].flatMap((dir) => readdirSync(dir)),
  ).toEqual([])
  expect([...world.processes().values()].filter((line) => line.includes('bwrap'))).toEqual([])
  await world.colony('down')
  expect(world.processes()).toEqual(new Map())
  for (const path of [layout.database, layout.agentDatabase]) {
    using database = new DatabaseSync(path)
    expect(database.prepare('PRAGMA integrity_check').get().integrity_check).toBe('ok')
  }
}
