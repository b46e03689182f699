import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, expect, test } from 'vitest'
import { hold, startModel } from '../kit/model.ts'
import { startBench } from './fixtures/bench.ts'
import { cwd } from './fixtures/host.ts'

const model = await startModel()
afterAll(model.close)

const bash = (command) => ({ tool: 'Bash', input: { command } })
const write = (path) => ({ tool: 'Write', input: { file_path: path, content: 'hello' } })
const done = { text: 'Done' }

test('an edit runs unasked, and a command waits for approval, once if always', async () => {
  model.on('@approve', [write(`${cwd}/a`), bash('cat a >> b'), bash('cat a >> b'), done])
  const bench = await startBench(model)
  await bench.prompt('@approve')
  expect(bench.agent().state).toBe('working')
  await bench.reaches('needs_input')
  const [request] = bench.requests()
  expect(request).toMatchObject({ colony: 'fix-login', tool: 'Bash', summary: 'cat a >> b' })
  expect(existsSync(join(bench.workspace, 'b'))).toBe(false)

  const answer = () => bench.link.decide(request.id, { approve: true, always: true })
  const answers = await Promise.allSettled([answer(), answer()])
  expect(answers.flatMap(({ reason }) => reason?.code ?? [])).toEqual(['wrong_state'])
  await bench.reaches('idle')
  expect(readFileSync(join(bench.workspace, 'b'), 'utf8')).toBe('hellohello')
  const page = await bench.link.transcript('c1', { after: 0, limit: 6 })
  expect(page.map(({ event }) => event.type).join(' ')).toBe(
    'prompt tool_use tool_result tool_use request decision',
  )
  const rest = await bench.link.transcript('c1', { after: page[5].id, limit: 100 })
  expect([...page, ...rest].map(({ event }) => event)).toEqual(bench.events())
})

test("a denial's reason reaches the model, whatever the user's settings allow", async () => {
  model.on('@deny', [bash('touch a'), done])
  const permissions = { allow: ['Bash'], defaultMode: 'bypassPermissions' }
  const settings = JSON.stringify({ permissions, disableAllHooks: true })
  const bench = await startBench(model, { files: { 'home/.claude/settings.json': settings } })
  await bench.prompt('@deny')
  await bench.reaches('needs_input')
  await bench.link.decide(bench.requests()[0].id, { approve: false, reason: 'Use the Makefile' })
  await bench.reaches('idle')
  expect(model.toolResults('@deny')[0].text).toContain('Use the Makefile')
  expect(existsSync(join(bench.workspace, 'a'))).toBe(false)
})

test('rules deny what Claude Code would run unasked, in subagents too', async () => {
  const read = { tool: 'Read', input: { file_path: `${cwd}/.env` } }
  const subagent = { tool: 'Agent', input: { description: 'Look', prompt: '@subagent' } }
  const withheld = { tool: 'EnterWorktree', input: {} }
  model.on('@rules', [bash('pwd && ls'), read, bash('echo fine'), withheld, subagent, done])
  model.on('@subagent', [bash('ls'), done])
  const permissions = [
    { tool: 'shell', pattern: 'ls*', action: 'deny' },
    { tool: 'read', pattern: '.env', action: 'deny' },
  ]
  const files = { 'workspace/.env': 'secret' }
  const bench = await startBench(model, { colony: { permissions, allowAll: true }, files })
  await bench.prompt('@rules')
  await bench.reaches('idle')
  const denied = { isError: true, text: expect.stringContaining('A rule in colony.toml') }
  expect(model.toolResults('@rules')).toMatchObject([
    denied,
    denied,
    { text: expect.stringContaining('fine') },
    { isError: true },
    { isError: false },
  ])
  expect(model.toolResults('@subagent')).toMatchObject([denied])
})

test("the repository's CLAUDE.md is read, and its hooks do not run", async () => {
  model.on('@memory', [done])
  const hooks = { SessionStart: [{ hooks: [{ type: 'command', command: `touch ${cwd}/ran` }] }] }
  const files = {
    'workspace/CLAUDE.md': 'Indent with ferrets.',
    'workspace/.claude/settings.json': JSON.stringify({ hooks }),
    'home/.claude/CLAUDE.md': 'Prefer otters.',
  }
  const variables = { CLAUDECODE: '1', CLAUDE_CODE_SESSION_ID: 'outer', GITHUB_TOKEN: 'secret' }
  const bench = await startBench(model, { files, variables })
  await bench.prompt('@memory')
  await bench.reaches('idle')
  expect(model.heard('@memory')).toContain('Indent with ferrets.')
  expect(model.heard('@memory')).toContain('Prefer otters.')
  expect(existsSync(join(bench.workspace, 'ran'))).toBe(false)
  expect(Object.keys(bench.host.commands[0].env).filter((name) => name in variables)).toEqual([])
})

test('a question takes choices and free text, but no bare approval', async () => {
  const options = ['Red', 'Green', 'Blue'].map((label) => ({ label, description: label }))
  const questions = [
    { question: 'Which colours?', header: 'Colours', options, multiSelect: true },
    { question: 'Which border?', header: 'Border', options, multiSelect: false },
  ]
  model.on('@ask', [{ tool: 'AskUserQuestion', input: { questions } }, done])
  const bench = await startBench(model, { colony: { allowAll: true } })
  await bench.prompt('@ask')
  await bench.reaches('needs_input')
  const [request] = bench.requests()
  expect(request).toMatchObject({ kind: 'question', questions: [{ takesSeveral: true }, {}] })

  const answer = (answers) =>
    bench.link.decide(request.id, { approve: true, always: false, answers })
  await expect(answer(undefined)).rejects.toThrow('is a question')
  await expect(answer([['Red']])).rejects.toThrow('2 questions')
  await expect(answer([['Red'], ['Red', 'Blue']])).rejects.toThrow('takes one answer')
  await answer([['Red', 'Blue'], ['Dotted mauve']])
  await bench.reaches('idle')
  expect(model.toolResults('@ask')[0].text).toMatch(/Red, Blue.*Dotted mauve/s)
})

test('an agent stays for the next turn, and a cap holds back the turns of others', async () => {
  const gate = hold()
  model.on('@busy', [{ text: 'Streamed', hold: gate }])
  const bench = await startBench(model, { variables: { COLONY_MAX_AGENTS: '1' } })
  await bench.link.register({ ...bench.colony, id: 'c2' })
  await bench.prompt('Hello')
  await bench.reaches('idle')
  await bench.prompt('@busy')
  await gate.reached
  await bench.link.prompt('c2', 'claude', 'Hello')
  expect(bench.agent()).toMatchObject({ state: 'working', isQueued: true })
  expect(bench.host.commands).toHaveLength(1)

  gate.release()
  await expect.poll(bench.outcomes).toEqual(['completed', 'completed', 'completed'])
  const pieces = bench.updates.filter(({ entry }) => entry?.event.type === 'delta')
  expect(pieces.map(({ entry }) => entry.event.text)).toContain('Streamed')
})

test.each(['SIGTERM', 'SIGKILL', 'keeper'])('a turn cut off by %s is resumed', async (cause) => {
  model.on('@cut', [bash('true'), done])
  model.on('@resume', [done])
  const bench = await startBench(model)
  if (cause === 'SIGKILL') await bench.restart()
  await bench.prompt(`Remember ${cause}. @resume`)
  await bench.reaches('idle')
  await bench.prompt('@cut')
  await bench.reaches('needs_input')

  if (cause === 'keeper') bench.host.lose()
  else await bench.restart()
  await expect.poll(() => bench.agent().error).toContain('cut off')
  expect(bench.requests()).toEqual([])
  await bench.prompt('@resume')
  await bench.reaches('idle')
  expect(bench.outcomes()).toEqual(['completed', 'cut_off', 'completed'])
  expect(model.heard('@resume')).toContain(`Remember ${cause}.`)
  expect(model.heard('@resume')).toContain('User: @cut\n')
  expect(bench.updates.map(({ sequence }) => sequence)).toEqual(bench.updates.map((_, i) => i + 1))
})

test('release ends the turn and the queue, and a late follower replays it all', async () => {
  model.on('@release', [bash('true')])
  const bench = await startBench(model)
  await bench.prompt('@release')
  await bench.reaches('needs_input')
  await bench.prompt('Never sent')
  await bench.link.release('c1')
  expect(bench.agent().state).toBe('idle')
  expect(bench.requests()).toEqual([])
  expect(bench.outcomes()).toEqual(['interrupted', 'interrupted'])
  await expect(bench.prompt('Hello')).rejects.toMatchObject({ code: 'wrong_state' })

  const replayed = []
  let isDiskFull = true
  bench.follow((update) => {
    if (update.sequence === 5 && isDiskFull) {
      isDiskFull = false
      throw new Error('ENOSPC')
    }
    replayed.push(update)
  }, 2)
  await expect.poll(() => replayed).toEqual(bench.updates.slice(2))
})

test('an agent that is unknown or not installed is refused, and nothing is recorded', async () => {
  const bench = await startBench(model, { variables: { COLONY_AGENT_CLAUDE: '/nowhere/claude' } })
  await expect(bench.prompt('Hello')).rejects.toMatchObject({
    code: 'agent_not_installed',
    message: expect.stringContaining('/nowhere/claude'),
  })
  await expect(bench.link.prompt('c1', 'clod', 'Hello')).rejects.toMatchObject({
    hint: expect.stringContaining('claude'),
  })
  await bench.link.release('c1')
  expect(bench.updates).toEqual([])
})
