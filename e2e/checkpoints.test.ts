import { expect, test } from 'vitest'
import { hold } from './kit/model.ts'
import { startWorld } from './kit/world.ts'

test('each turn gets a checkpoint, to rewind to or fork from', async () => {
  await using world = await startWorld()
  await using model = await world.withAgents('claude', 'codex')
  const repo = await world.repository({
    'colony.toml': `[colony]\nname = "app"\n[network]\nhost_ports = [${model.port}]\n[pool]\nsize = 0`,
    'a.txt': 'start\n',
  })
  await world.spawn('a', repo, '--allow-all')
  const { api } = world
  const read = async (name) => (await world.sh(name, 'cat *.txt')).stdout
  const turn = async (name, word, shell = `echo ${word} > a.txt`) => {
    model.on(`@${word}`, [{ shell }, { text: `Wrote ${word}.` }])
    await api.call('prompt', { name, text: `@${word}` })
    await api.call('wait', { name, for: 'idle' })
    return model.heard(`@${word}`)
  }
  const log = await world.sh('a', 'jj log -G -r @- -T description')
  expect(log).toMatchObject({ exitCode: 0, stdout: 'Start' })

  await turn('a', 'one')
  await turn('a', 'two', 'echo two > a.txt; echo new > b.txt')
  expect(await world.json('checkpoints', 'a')).toMatchObject([
    { id: '1', createdAt: expect.stringMatching(/^\d{4}-.*Z$/), label: 'after: @one' },
    { id: '2', label: 'after: @two' },
  ])

  await api.call('fork', { name: 'a', newName: 'b', from: '1', agent: 'codex', wait: true })
  expect(await turn('b', 'other')).toMatch(/<conversation>[^]*Agent: Wrote one\.\n<\/conversation>/)
  await turn('b', 'late')
  await api.call('fork', { name: 'b', newName: 'c', from: '1', wait: true })
  const inFork = await turn('c', 'forked', 'true')
  expect(inFork).toContain('Wrote other.')
  expect(inFork).not.toMatch(/Agent: Wrote other|Wrote late/)
  expect(await world.colony('transcript', 'c')).toMatch(/@one[^]*@other[^]*@forked/)

  await world.sh('a', 'echo unsaved >> b.txt')
  expect(await world.try(['rewind', 'a', '1'])).toMatchObject({
    stdout: 'Rewound a to checkpoint 1 (2 files and the conversation)',
    stderr: expect.stringMatching(/^(a: rewinding\n)?To undo it: colony rewind a 3$/),
  })
  expect([await read('a'), await read('b')]).toEqual(['one', 'late'])
  const afterRewind = await turn('a', 'three')
  expect(afterRewind).toContain('Wrote one.')
  expect(afterRewind).not.toContain('Wrote two.')

  await api.call('remove', { name: 'a' })
  await api.call('restore', { name: 'a' })
  await api.call('rewind', { name: 'a', checkpoint: '3' })
  expect(await read('a')).toBe('two\nnew\nunsaved')
  const afterUndo = await turn('a', 'four')
  expect(afterUndo).toContain('Wrote two.')
  expect(afterUndo).not.toContain('Wrote three.')

  const gate = hold()
  model.on('@slow', [{ shell: 'echo slow > a.txt', hold: gate }, { text: 'Done' }])
  await api.call('prompt', { name: 'a', text: '@slow' })
  await gate.reached
  const rewind = (checkpoint) => world.api.call('rewind', { name: 'a', checkpoint })
  await expect(rewind('1')).rejects.toMatchObject({ code: 'wrong_state' })
  await world.crash('supervisor')
  gate.release()
  await world.colony('wait', 'a', '--for', 'idle')
  expect((await world.json('checkpoints', 'a')).at(-1).label).toBe('after: @slow')

  await expect(rewind('99')).rejects.toMatchObject({ code: 'not_found' })
  await rewind('0')
  expect(await read('a')).toBe('start')
  expect(await world.colony('checkpoint', 'a', '--label', 'by hand')).toBe('9')
})
