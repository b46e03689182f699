import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { readOrEmpty } from '../daemon/src/shared/system/index.ts'
import { shareWorld } from './kit/shared-world.ts'
import { keys, TerminalViewer, TerminalWindow } from './kit/terminal.ts'
import { fixture, startWorld, users } from './kit/world.ts'

const project = (config = '') => ({
  'colony.toml': `[colony]\nname = "app"\n[pool]\nsize = 0\n${config}`,
  ...Object.fromEntries(
    ['fills-screen.js', 'asks-terminal.js'].map((name) => [name, fixture(name)]),
  ),
})

const attach = (world, ...args) =>
  new TerminalWindow(world, [...world.colonyCommand, 'attach', ...args])

function modesOf({ emulator }) {
  const { coreService, coreMouseService, buffer } = emulator._core
  return {
    ...emulator.modes,
    screen: emulator.buffer.active.type,
    isCursorHidden: coreService.isCursorHidden,
    mouseEncoding: coreMouseService.activeEncoding,
    region: [buffer.scrollTop, buffer.scrollBottom],
  }
}

describe.each(users)('as %s', (user) => {
  const shared = shareWorld(user)

  test('a shell is shared, outlives the supervisor, and has job control', async () => {
    const world = shared()
    const repo = await world.repository(project())
    await world.output(['bash', '-c', '"$@" up 200</dev/null', 'bash', ...world.colonyCommand])
    await world.spawn('a', repo)
    const window = attach(world, 'a')
    await window.shows(/[$#]$/)
    window.type('clear; mine=$$; echo "in $COLONY_NAME $PWD $TERM $(id -u)"; tty\r')
    await window.shows(`in a ${repo} xterm-256color ${world.uid}\n/dev/pts/`)

    window.type(`sh -c 'echo started $((1 + 1)); exec sleep 1000'\r`)
    await window.shows('started 2')
    window.type(keys.ctrlZ)
    await window.shows('Stopped')
    window.type('kill -9 %1; wait; clear\r')

    // Neither a second terminal nor a later command holds anything of the keeper's.
    const lister = await TerminalViewer.attach(world, 'a', {
      command: ['ls', '-m', '/proc/self/fd'],
    })
    expect(await lister.ended).toEqual({ type: 'exit', exitCode: 0 })
    expect(lister.text()).toBe('0, 1, 2, 3')
    expect((await world.sh('a', 'ls -m /proc/self/fd')).stdout).toBe('0, 1, 2, 3')

    const second = await TerminalViewer.attach(world, 'a')
    second.type('echo shared $((6 * 7))\r')
    await Promise.all([window.shows('shared 42'), second.shows('shared 42')])
    const terminals = await world.json('terminals', 'a')
    expect(terminals).toMatchObject([{ name: 'main', command: ['/bin/bash'], viewers: 2 }])

    await world.kill((await world.status()).pids.supervisor)
    await expect
      .poll(() => world.api.call('terminals', { name: 'a' }))
      .toMatchObject([{ id: terminals[0].id, viewers: 1 }])
    await expect.poll(() => window.text()).not.toContain('Reconnecting')
    await window.shows('shared 42')
    window.type('[ "$mine" = $$ ] && exit 5\r')
    expect(await window.exited).toBe(5)
    expect(await world.api.call('terminals', { name: 'a' })).toEqual([])
  })

  test('a full-screen program comes back as it was', async () => {
    const world = shared()
    const { workspace } = await world.spawn('a', await world.repository(project()))
    const script = 'before=$(stty -g); "$@"; [ "$(stty -g)" = "$before" ] && echo restored'
    const command = ['attach', 'a', '--terminal', 'full', '--', 'node', 'fills-screen.js']
    const argv = ['sh', '-c', script, 'sh', ...world.colonyCommand, ...command]
    const first = new TerminalWindow(world, argv, { cols: 90, rows: 20 })
    const untouched = modesOf(first)
    await first.shows('size 90x20')
    const [text, modes] = [first.text(), modesOf(first)]
    expect(modes).toMatchObject({ screen: 'alternate', mouseEncoding: 'SGR', region: [4, 9] })
    first.type(keys.detach)
    await first.exited
    expect(first.text()).toMatch(/colony attach a --terminal full\nrestored/)
    expect(modesOf(first)).toEqual(untouched)

    const viewer = await TerminalViewer.attach(world, 'a', { terminal: 'full' })
    await viewer.shows(text)
    expect(modesOf(viewer)).toEqual(modes)
    expect(viewer.emulator).toMatchObject({ cols: 90, rows: 20 })
    expect(viewer.emulator.buffer.active).toMatchObject({ cursorX: 8, cursorY: 6 })

    const again = attach(world, 'a', '-t', 'full')
    await again.shows('size 80x24')
    again.resize(100, 30)
    await Promise.all([again.shows('size 100x30'), viewer.shows('size 100x30')])
    again.type('q')
    expect(await again.exited).toBe(7)
    expect(modesOf(again)).toEqual({ ...untouched, region: [0, 29] })

    // Questions get one answer each, from no viewer and from two.
    const answers = () => readOrEmpty(join(workspace, 'answers'))
    const expected = '^[3;4R^]11;rgb:0000/0000/0000^\\^[?1;2c'
    const asks = { command: ['node', 'asks-terminal.js'] }
    const leaver = await TerminalViewer.attach(world, 'a', { terminal: 'alone', ...asks })
    leaver.socket.close()
    await expect
      .poll(() => world.api.call('terminals', { name: 'a' }))
      .toMatchObject([{ viewers: 0 }])
    await world.sh('a', 'touch go')
    await expect.poll(answers).toBe(expected)
    await world.sh('a', 'rm go answers')
    const one = await TerminalViewer.attach(world, 'a', { terminal: 'watched', ...asks })
    const two = await TerminalViewer.attach(world, 'a', { terminal: 'watched' })
    await world.sh('a', 'touch go')
    await Promise.all([one.shows('asked'), two.shows('asked')])
    one.type('1')
    two.type('1')
    await expect.poll(answers).toBe(`${expected}11`)
  })
})

test('terminals take pipes, refuse bad requests, close, and end with their colony', async () => {
  await using world = await startWorld()
  const repo = await world.repository(project('[terminal]\ncommand = "MINE=yes exec sh"'))
  const { workspace } = await world.spawn('a', repo)
  const pipe = (input, ...args) => world.try(['attach', 'a', ...args], { input })
  expect(await pipe('echo "mine: $MINE"; (exit 3)\n')).toMatchObject({
    exitCode: 3,
    stdout: expect.stringContaining('mine: yes'),
  })
  const counted = await pipe('', '--', 'seq', '10000')
  expect(counted.stdout.trim().split('\r\n')).toHaveLength(10_000)
  expect((await pipe('', '--', 'no-such-program')).exitCode).toBe(127)

  const main = await TerminalViewer.attach(world, 'a')
  expect(await pipe('touch piped\n')).toMatchObject({ exitCode: 0 })
  await expect.poll(() => existsSync(join(workspace, 'piped'))).toBe(true)

  for (const [start, code] of [
    [{ terminal: 'main', new: true }, 'name_in_use'],
    [{ terminal: '../x' }, 'invalid_request'],
    [{ size: { cols: 1e6, rows: 1e6 } }, 'invalid_request'],
    [{ resume: 'gone' }, 'not_found'],
  ]) {
    const refused = await TerminalViewer.attach(world, 'a', start)
    expect(await refused.ended).toMatchObject({ error: { code, hint: expect.any(String) } })
  }

  const command = ['sh', '-c', 'trap "" HUP; echo deaf; sleep 1000']
  const stubborn = await TerminalViewer.attach(world, 'a', { command })
  await stubborn.shows('deaf')
  expect(await world.colony('terminals', 'a')).toMatch(/main +80x24 +1 .*\nshell /)
  await world.colony('terminals', 'a', '--close', 'shell')
  expect(await stubborn.ended).toEqual({ type: 'exit', exitCode: 137 })
  const late = await TerminalViewer.attach(world, 'a', { resume: stubborn.messages[0].terminal.id })
  expect(await late.ended).toEqual({ type: 'exit', exitCode: 137 })

  await world.api.call('stop', { name: 'a' })
  expect(await main.ended).toMatchObject({ type: 'exit', exitCode: expect.toBeOneOf([0, 129]) })
  expect((await pipe('')).stderr).toContain('colony start a')
})
