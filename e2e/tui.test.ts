import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { keys, TerminalWindow } from './kit/terminal.ts'
import { appFiles, startWorld } from './kit/world.ts'

test('the TUI spawns, approves, reviews and merges, and gives the terminal back', async () => {
  await using world = await startWorld()
  await using model = await world.withClaude()
  const hostile = '\x1b[2J\x1b]0;owned\x07'
  model.on('Greet', [
    { shell: `echo 你好 > page.txt; echo x > "$(printf 'z\\033[31m')"` },
    { text: `**Done** 🎉 你好${hostile}` },
  ])
  model.on('Say it louder', [{ ask: 'How loud?', options: ['Some', 'Very'] }, { text: 'Louder.' }])
  model.on('from the editor', [{ text: 'Read it.' }])
  const repo = await world.repository(appFiles())
  const script = 'echo before; "$@"; echo "exit $?"; stty -a | grep -o " icanon"; exec sleep 600'
  const tui = new TerminalWindow(world, ['sh', '-c', script, 'sh', ...world.colonyCommand], {
    cwd: repo,
    env: { EDITOR: "sed -i '$a from the editor'" },
  })
  const noticed = []
  tui.emulator.onBell(() => noticed.push('bell'))
  tui.emulator.onTitleChange((title) => noticed.push(title))
  const press = async (typed, wanted) => {
    tui.type(typed)
    await tui.shows(wanted)
    if (process.env.COLONY_SCREENSHOTS) console.log(tui.text())
  }

  await tui.shows('None yet. n spawns one.')
  await press('n', 'Spawn a colony')
  await press('Greet\tbad name\r', 'must be alphanumeric')
  await press('\x15hello\r', 'Bash needs your approval')
  await press('m', 'It has no changes.')
  await press('a', 'Done 🎉 你好\\u{1b}[2J')
  expect(new Set(noticed)).toEqual(new Set(['bell']))

  await press('\x1b[C', /page\.txt[^]*z\\u\{1b\}\[31m[^]*\+你好/)
  const lastCell = (y) => tui.emulator.buffer.active.getLine(y).getCell(79).getChars()
  expect(Array.from({ length: 20 }, (_, y) => lastCell(y + 1)).join('')).toBe('│'.repeat(20))
  await press('\rjjc', 'Comment on page.txt:1')
  await press('Say it louder\r', '1 comment to send')
  await press('R', 'The agent asks')
  await press('a', 'Answer hello')
  await press('2\r', 'Louder.')
  expect(model.toolResults('Say it louder').at(-1).text).toContain('Very')

  await press('p', 'Prompt hello')
  await press('\x1b[200~one\rtwo\x1b[201~', /one[^]*two/)
  await press('\x07', /two[^]*from the editor/)
  await press('\r', 'Read it.')
  expect(model.heard('from the editor')).toContain('one\ntwo\nfrom the editor')

  await press('s', /\$$/)
  await press('echo in $COLONY_NAME\r', 'in hello')
  await press('exit\r', /Colonies[^]*Read it\./)

  tui.resize(140, 40)
  await tui.shows(/^.{139}╮/)
  await press('hh', 'listening')
  await press('l', /http:\/\/hello-3000[^]*MiB[^]*running/)
  await press('?', 'Interrupt the turn: The agent is not working.')
  await press(keys.escape, 'Timeline')

  await world.crash('supervisor')
  await tui.shows('Reconnecting')
  await world.spawn('other', repo)
  await tui.shows(/other +running/)
  await world.sh('hello', 'git commit -qam "Greet in Chinese"')
  await press('ll', /colony\/hello on main · 1 commit[^]* [k-z]{8} Greet in Chinese/)
  await world.sh('hello', 'git commit -q --amend -m Greetings')
  await tui.shows(/[k-z]{8} Greetings/)
  await press('B', 'Spawn a colony on hello')
  await press('\tchild\r', /hello .*\n.*›. └ child +running.*\n.*other/)
  await press('l', 'colony/child on hello · 0 commits')
  await press('k', 'Greetings')
  world.write(repo, { '.git/hooks/pre-commit': '#!/bin/sh\necho Not today; exit 1' })
  await world.output(['chmod', '+x', join(repo, '.git/hooks/pre-commit')])
  await press('m', '2 files (+2 -1) will land on main')
  await press('y', 'Hand it to the agent?')
  await press('n', 'pre-commit')
  await press('M', 'Merge hello without the hooks?')
  await press('y', 'Merged hello into main.')
  expect(readFileSync(join(repo, 'page.txt'), 'utf8')).toBe('你好\n')

  await press('/oth\r', /›○ other/)
  await press('D', 'Remove other?')
  await press('y', 'Removed other.')
  await press('U', 'Restore a colony')
  await press('\r', 'Restored other.')
  await press('q', 'icanon')
  expect(tui.text()).toMatch(/^[^│]*exit 0\n icanon$/)
  expect(tui.emulator.buffer.active.getLine(0).translateToString(true)).toBe('before')
})

test('with NO_COLOR it has none, and a signal leaves the terminal as it was', async () => {
  await using world = await startWorld()
  const tui = new TerminalWindow(world, [...world.colonyCommand, 'tui'], { env: { NO_COLOR: '1' } })
  await tui.shows('┏━ 1 Colonies')
  const { active } = tui.emulator.buffer
  const cells = Array.from({ length: 80 * 24 }, (_, at) =>
    active.getLine(Math.floor(at / 80)).getCell(at % 80),
  )
  expect(cells.filter((cell) => !cell.isFgDefault())).toHaveLength(0)

  const [pid] = world.pidsOf(/^node \S+ tui$/)
  await world.output(['kill', String(pid)])
  await tui.exited
  expect([tui.emulator.buffer.active.type, tui.emulator.modes.bracketedPasteMode]).toEqual([
    'normal',
    false,
  ])
})
