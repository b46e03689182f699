// However a turn goes wrong, the agent's state names the cause and the next step.
import { rm } from 'node:fs/promises'
import { join } from 'node:path'
import { afterAll, describe, expect, test } from 'vitest'
import { agentNames } from '../kit/agents/index.ts'
import { startModel } from '../kit/model.ts'
import { startBench } from './fixtures/bench.ts'
import { cwd } from './fixtures/host.ts'

const model = await startModel()
afterAll(model.close)

async function failure(bench, prompt) {
  await bench.prompt(prompt)
  await bench.reaches('failed')
  return bench.agent().error
}

describe.each([
  ['claude', 'ANTHROPIC_API_KEY'],
  ['codex', 'OPENAI_API_KEY'],
])('%s', (agent, keyVariable) => {
  test('a crash, a lost conversation, a rate limit, a bad key and no model', async () => {
    model.on('@crash', [{ write: `${cwd}/a`, content: 'a' }, { shell: 'touch b' }])
    model.on('@limit', [{ status: 429, message: 'Slow down' }])
    model.on('@key', [{ status: 401, message: 'Who are you?' }])
    const bench = await startBench(model, { agent })
    await bench.prompt('@crash')
    await bench.reaches('needs_input')
    bench.host.crash()
    await expect.poll(() => bench.agent().error).toMatch(/exited with code 137.*A new prompt/s)
    expect(bench.requests()).toEqual([])
    expect(bench.lastResult().tokens.input).toBeGreaterThanOrEqual(1000)

    await rm(join(bench.root, 'state'), { recursive: true })
    expect(await failure(bench, '@limit')).toMatch(/rate limit was reached.*Prompt again later/s)
    expect(bench.events()).toContainEqual({ type: 'error', text: expect.stringContaining('lost') })
    expect(await failure(bench, '@key')).toMatch(/refused the login or key.*Log in with/s)
    bench.unplug()
    expect(await failure(bench, 'Hello')).toMatch(/model is unreachable.*Check its URL/s)
  })

  test('a missing login', async () => {
    const bench = await startBench(model, { agent, variables: { [keyVariable]: '' } })
    expect(await failure(bench, 'Hello')).toContain(`Not logged in. Log in with ${agent}`)
  })
})

describe.each(agentNames)('%s', (agent) => {
  test('unreadable output', async () => {
    const program = join(import.meta.dirname, 'fixtures/babbles.sh')
    const variables = { [`COLONY_AGENT_${agent.toUpperCase()}`]: program }
    const bench = await startBench(model, { agent, variables })
    expect(await failure(bench, 'Hello')).toMatch(/unreadable output.*\{oops.*colony agents/s)
  })
})
