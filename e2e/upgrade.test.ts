import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, expect, test } from 'vitest'
import { openDashboard } from './kit/dashboard.ts'
import { hold } from './kit/model.ts'
import { browse } from './kit/network.ts'
import { buildReleased, install } from './kit/releases.ts'
import { TerminalViewer, TerminalWindow } from './kit/terminal.ts'
import { appFiles, startWorld } from './kit/world.ts'

let released: string
beforeAll(async () => {
  released = await buildReleased()
})

const outdatedIn = async (world) => (await world.status()).outdated.map(({ process }) => process)
const outcomesOf = async (world, name) =>
  (await world.json('transcript', name)).flatMap(({ event }) => event.outcome ?? [])
const servers = (world) => world.pidsOf(/^node server\.js/)

/** Installs what looks like another build of the supervisor and these programs, and starts it. */
async function upgradeTo(world, build, ...programs) {
  const root = install(world)
  for (const name of ['supervisor', ...programs]) {
    const launcher = join(root, `dist/${name}.js`)
    writeFileSync(launcher, `// ${build}\n${readFileSync(launcher, 'utf8')}`)
  }
  await world.colony('up')
}

test('an upgrade from the first release interrupts nothing until the user asks', async () => {
  await using world = await startWorld()
  await using model = await world.withClaude()
  const [thinking, stuck] = [hold(), hold()]
  model.on('Work', [{ text: 'Finished.', hold: thinking }])
  model.on('Go on', [{ shell: 'echo kept > work.txt' }, { text: 'Went on.' }])
  model.on('Ponder', [{ text: 'Never said.', hold: stuck }])
  model.on('Wrap up', [{ text: 'Wrapped up.' }])
  const saver = `trap 'echo saved > saved.txt; exit' TERM; sleep 600 & wait`
  const repo = await world.repository(
    appFiles(`[services.saver]\nport = false\ncommand = "${saver}"`),
  )
  install(world, released)
  const { services } = await world.spawn('a', repo, '--prompt', 'Work')
  await thinking.reached
  const [before, server] = [(await world.status()).pids, servers(world)]
  expect(server).toHaveLength(1)

  install(world)
  const up = await world.try(['up'])
  expect(up.stderr).toMatch(/keeper is outdated[^]*agent daemon is outdated[^]*colony upgrade/)
  const first = { contract: 1, expectedContract: expect.any(Number), interrupts: ['a'] }
  expect(await world.json('status')).toMatchObject({
    pids: { ...before, supervisor: expect.toSatisfy((pid) => pid !== before.supervisor) },
    outdated: [
      { process: 'keeper', ...first },
      { process: 'agent-daemon', ...first },
    ],
  })

  // The old processes do new work, for which they load files of the new installation.
  const terminal = await TerminalViewer.attach(world, 'a')
  terminal.type('echo $((6 * 7))\r')
  await terminal.shows('42')
  await world.api.call('prompt', { name: 'a', text: 'Go on' })
  thinking.release()
  const request = await world.requestOf('a')
  expect((await world.status()).pids.agentDaemon).toBe(before.agentDaemon)
  await world.colony('approve', request.id)

  await expect.poll(() => outdatedIn(world)).toEqual(['keeper'])
  expect(await outcomesOf(world, 'a')).toEqual(['completed', 'approved', 'completed'])
  const { pids } = await world.status()
  expect(pids.agentDaemon).not.toBe(before.agentDaemon)
  expect([pids.keeper, servers(world)]).toEqual([before.keeper, server])
  expect(await world.colony('status')).toMatch(/keeper +pid \d+ +outdated/)

  await world.api.call('prompt', { name: 'a', text: 'Ponder' })
  await stuck.reached
  await world.api.call('prompt', { name: 'a', text: 'Wrap up' })
  const declined = await world.try(['upgrade'], { input: 'n\n' })
  expect(declined).toMatchObject({
    exitCode: 1,
    stderr: expect.stringContaining('This restarts a:'),
  })
  expect((await world.status()).pids).toEqual(pids)

  expect(await world.json('upgrade', '--yes')).toEqual([{ process: 'keeper', ...first }])
  expect(await outdatedIn(world)).toEqual([])
  expect((await world.status()).pids.keeper).not.toBe(before.keeper)
  await expect.poll(async () => (await world.show('a')).state).toBe('running')
  expect((await browse(services.find(({ url }) => url).url)).body).toBe('original\n')
  expect((await world.sh('a', 'cat work.txt saved.txt')).stdout).toBe('kept\nsaved')
  await expect
    .poll(async () => (await outcomesOf(world, 'a')).slice(3))
    .toEqual(['cut_off', 'completed'])
  expect(model.heard('Wrap up')).toContain('Went on.')
  expect((await world.try(['upgrade'])).stderr).toBe('There is nothing to replace.')
})

test('the keeper is replaced when the last colony stops, and a spawn meanwhile works', async () => {
  await using world = await startWorld()
  const repo = await world.repository(appFiles('', { poolSize: 1 }))
  install(world, released)
  await world.spawn('a', repo)
  install(world)
  await world.colony('up')
  await world.spawn('b', repo)
  await expect.poll(() => outdatedIn(world)).toEqual(['keeper'])
  await world.api.call('stop', { name: 'a' })
  await world.spares(1)
  expect((await world.status()).outdated).toMatchObject([{ process: 'keeper', interrupts: ['b'] }])

  const { keeper } = (await world.status()).pids
  await world.api.call('stop', { name: 'b' })
  await expect
    .poll(async () => (await world.status()).pids.keeper, { interval: 5 })
    .not.toBe(keeper)
  const { services } = await world.spawn('c', repo)
  expect((await browse(services[0].url)).body).toBe('original\n')
  expect(await outdatedIn(world)).toEqual([])
})

test('another build counts as outdated, and the TUI and the dashboard replace it', async () => {
  await using world = await startWorld()
  install(world)
  await world.spawn('a', await world.repository(appFiles()))
  const before = (await world.status()).pids
  const isBack = () => expect.poll(async () => (await world.show('a')).state).toBe('running')

  const tui = new TerminalWindow(world, world.colonyCommand, { cols: 120 })
  await tui.shows('1 Colonies')
  await using dashboard = await openDashboard(world)
  const { page } = dashboard
  const banner = page.getByText('The keeper is outdated')

  await upgradeTo(world, 'second', 'keeper', 'agent-daemon')
  await expect.poll(() => outdatedIn(world)).toEqual(['keeper'])
  expect((await world.status()).pids.agentDaemon).not.toBe(before.agentDaemon)
  await tui.shows('no colony is running. Press O to replace now.')
  await banner.waitFor()
  tui.type('O')
  await tui.shows('This restarts a:')
  tui.type('y')
  await tui.shows('Replaced the keeper')
  await banner.waitFor({ state: 'hidden' })
  await isBack()

  await upgradeTo(world, 'third', 'keeper')
  await expect.poll(() => outdatedIn(world)).toEqual(['keeper'])
  await page.getByRole('button', { name: 'Replace now' }).click()
  await page.getByText('This restarts a:').waitFor()
  await dashboard.screenshots('outdated')
  expect(await dashboard.violations()).toEqual([])
  await page.getByRole('button', { name: 'Replace', exact: true }).click()
  await banner.waitFor({ state: 'hidden' })
  await expect.poll(() => tui.text()).not.toContain('is outdated')
  await isBack()
})
