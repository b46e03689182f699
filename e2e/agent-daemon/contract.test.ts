// What every agent must do alike. Agents start slowly, so each has one story of many turns.
import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { agentNames } from '../kit/agents/index.ts'
import { hold, startModel } from '../kit/model.ts'
import { tokensPerAnswer } from '../kit/model/dialect.ts'
import { requireAgent } from '../../daemon/src/agent-daemon/drivers.ts'
import { startBench } from './fixtures/bench.ts'
import { cwd } from './fixtures/host.ts'

const done = { text: 'Done' }
const yes = { approve: true, always: false }
const colony = {
  instructions: 'You are in the otter colony.',
  permissions: [
    { tool: 'shell', pattern: 'ls*', action: 'deny' },
    { tool: 'shell', pattern: 'touch ruled', action: 'allow' },
    { tool: 'edit', pattern: '*.env', action: 'deny' },
  ],
}

describe.each(agentNames)('%s', (agent) => {
  test('keeps the contract through one conversation', async () => {
    await using model = await startModel()
    const bench = await startBench(model, { agent, colony })
    const { abilities } = requireAgent(agent, bench.environment).driver
    const has = (name) => existsSync(join(bench.workspace, name))
    /** Starts a turn, waits for a state, and gives a way to see that turn's events of a type. */
    const turn = async (marker, steps, state) => {
      const from = bench.events().length
      model.on(marker, steps)
      await bench.prompt(marker)
      await bench.reaches(state)
      return (wanted) => bench.events().filter(({ type }, at) => at >= from && type === wanted)
    }
    const reply = async (decision) => {
      await bench.link.decide(bench.requests()[0].id, decision)
      await bench.reaches('idle')
    }

    const stories = {
      speaks,
      isApproved,
      isDenied,
      obeysRules,
      asks,
      isInterrupted,
      queues,
      resumes,
      rewinds,
    }
    for (const story of Object.values(stories)) {
      await story({ model, bench, abilities, has, turn, reply })
    }
  })
})

async function speaks({ model, bench, turn }) {
  const events = await turn('@speak', [{ thinking: 'Hmm', text: 'Hello' }], 'idle')
  expect(events('thinking')).toMatchObject([{ text: expect.stringContaining('Hmm') }])
  expect(events('text')).toMatchObject([{ text: 'Hello' }])
  const streamed = bench.updates.flatMap(({ entry }) => entry?.event ?? [])
  expect(streamed).toContainEqual({ type: 'delta', of: 'text', text: 'Hello' })
  expect(model.heard('@speak')).toContain(colony.instructions)
  expect(model.lastCall('@speak').key).toBe('dummy')
}

async function isApproved({ bench, has, turn, reply }) {
  const shell = `cat a | tee "b's copy"`
  const steps = [{ write: `${cwd}/a`, content: 'hello\n' }, { shell }, done]
  const events = await turn('@approve', steps, 'needs_input')
  expect(bench.requests()).toMatchObject([{ kind: 'approval', summary: shell }])
  expect(has("b's copy")).toBe(false)
  await reply(yes)
  expect(readFileSync(join(bench.workspace, "b's copy"), 'utf8')).toBe('hello\n')
  expect(events('tool_use')).toMatchObject([{ summary: `${cwd}/a` }, { summary: shell }])
  expect(events('tool_result')).toMatchObject(
    events('tool_use').map(({ toolUseId }) => ({ toolUseId, isError: false })),
  )
}

async function isDenied({ model, abilities, has, turn, reply }) {
  await turn('@deny', [{ shell: 'touch denied' }, done], 'needs_input')
  await reply({ approve: false, reason: 'Use the Makefile' })
  expect(has('denied')).toBe(false)
  const told = JSON.stringify(model.lastCall('@deny').messages)
  expect(told.includes('Use the Makefile')).toBe(abilities.denialReasons)
}

async function obeysRules({ has, turn }) {
  await turn('@allowed', [{ shell: 'touch ruled' }, done], 'idle')
  await turn('@compound', [{ shell: 'touch compound && ls' }, done], 'idle')
  await turn('@edit', [{ write: `${cwd}/.env`, content: 'x\n' }, done], 'idle')
  expect(['ruled', 'compound', '.env'].filter(has)).toEqual(['ruled'])
}

async function asks({ model, bench, abilities, turn, reply }) {
  const { tools } = model.lastCall('@speak')
  expect(tools.some((name) => /question|ask_user|user_input/i.test(name))).toBe(abilities.questions)
  if (!abilities.questions) return
  await turn('@ask', [{ ask: 'Which colour?', options: ['Red', 'Blue'] }, done], 'needs_input')
  const questions = [{ text: 'Which colour?', options: [{ label: 'Red' }, { label: 'Blue' }] }]
  expect(bench.requests()).toMatchObject([{ kind: 'question', questions }])
  await reply({ ...yes, answers: [['Dotted mauve']] })
  expect(model.toolResults('@ask').at(-1).text).toContain('Dotted mauve')
}

async function isInterrupted({ bench, has, turn }) {
  const steps = [{ shell: 'touch started; sleep 600' }, done]
  await bench.prompt('At once')
  await bench.link.interrupt('c1')

  await turn('@in-request', steps, 'needs_input')
  await bench.link.interrupt('c1')
  expect(bench.requests()).toEqual([])

  await turn('@in-command', steps, 'needs_input')
  await bench.link.decide(bench.requests()[0].id, yes)
  await expect.poll(() => has('started')).toBe(true)
  await bench.link.interrupt('c1')
  expect(bench.agent()).toMatchObject({ state: 'idle', error: null })
  expect(bench.outcomes().slice(-2)).toEqual(['interrupted', 'interrupted'])
  await expect(bench.link.interrupt('c1')).rejects.toMatchObject({ code: 'wrong_state' })
}

async function queues({ model, bench }) {
  const from = bench.events().length
  const ended = bench.outcomes().length
  const gate = hold()
  model.on('@first', [{ text: 'One', hold: gate }])
  model.on('@second', [{ text: 'Two' }])
  await bench.prompt('@first')
  await gate.reached
  await bench.prompt('@second')
  gate.release()
  await expect.poll(() => bench.outcomes().slice(ended)).toEqual(['completed', 'completed'])
  await bench.reaches('idle')
  const said = bench.events().flatMap(({ text }, at) => (at >= from && text) || [])
  expect(said).toEqual(['@first', 'One', '@second', 'Two'])
}

/** A model error ends the agent's process, so the turn after it is in a new one. */
async function resumes({ model, bench, abilities, turn }) {
  const before = bench.lastResult()
  await turn('@error', [{ status: 400, message: 'The hamsters are tired' }], 'failed')
  expect(bench.agent().error).toContain('The hamsters are tired')

  const processes = bench.host.commands.length
  await turn('@resume', [done], 'idle')
  expect(bench.host.commands).toHaveLength(processes + 1)
  expect(model.heard('@resume')).toContain('@speak')
  const after = bench.lastResult()
  for (const { tokens } of [before, after]) expect(tokens).toMatchObject(tokensPerAnswer)
  expect(after.costUsd).toEqual(abilities.cost ? expect.closeTo(before.costUsd, 8) : undefined)
  expect(after.costUsd > 0).toBe(abilities.cost)
}

/** An agent that can fork at a turn does. Another is told the turns that are left. */
async function rewinds({ model, bench, turn }) {
  const place = () => bench.updates.findLast(({ type }) => type === 'turn_ended').entryId
  const kept = place()
  await turn('@regret', [{ text: 'A bad idea' }], 'idle')
  await bench.link.rewind('c1', kept, '1')
  await turn('@afresh', [done], 'idle')
  expect(bench.events().filter(({ text }) => text?.includes('has lost'))).toEqual([])
  expect(model.heard('@afresh')).toContain('@resume')
  expect(model.heard('@afresh')).not.toContain('A bad idea')
  const isRecapped = model.heard('@afresh').includes('<conversation>')
  expect(isRecapped).toBe(!['claude', 'codex'].includes(bench.agent().name))
}
