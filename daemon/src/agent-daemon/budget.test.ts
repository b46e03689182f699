import { once } from 'node:events'
import { pino } from 'pino'
import { expect, test } from 'vitest'
import { openDatabase } from '../shared/sqlite/database.ts'
import { readEnvironment } from '../shared/system/index.ts'
import { Approvals } from './approvals.ts'
import { Journal } from './journal.ts'
import { OpenAgents } from './open-agents.ts'
import { summarize } from './rules/summary.ts'
import { migrations } from './schema.ts'
import { Sessions } from './sessions.ts'

/** A colony with a budget of one dollar, whose agent cannot stop itself as Claude Code does. */
function startColony(runTurn) {
  const journal = new Journal(openDatabase(':memory:', migrations))
  const sessions = new Sessions({
    journal,
    approvals: new Approvals(journal),
    agents: Object.assign(new OpenAgents(undefined, 0), {
      take: () => ({ conversation: { runTurn } }),
    }),
    environment: readEnvironment({ HOME: '/nowhere', COLONY_AGENT_CLAUDE: process.execPath }),
    log: pino({ level: 'silent' }),
  })
  sessions.register({ id: 'c', name: 'a', workspace: '/w', cwd: '/w', env: {}, budgetUsd: 1 })
  const turn = { colonyId: 'c', agent: 'claude', query: 'Go', workingDir: '/w', options: {} }
  return {
    prompt: () => sessions.launch(turn),
    agent: () => summarize(journal.records.sessionsOf('c')),
  }
}

test('a cost reported mid-turn stops the turn at the budget, and the queue with it', async () => {
  const stops = []
  const { prompt, agent } = startColony(async (_turn, { used, interrupted }) => {
    const stopped = once(interrupted, 'abort')
    for (const costUsd of [0.5, 1.25]) {
      used({ costUsd })
      stops.push(interrupted.aborted)
    }
    await stopped
    return { outcome: 'interrupted' }
  })
  prompt()
  prompt()
  await expect.poll(agent).toMatchObject({ state: 'failed', costUsd: 1.25 })
  expect(stops).toEqual([false, true])
  expect(agent().error).toContain('budget of $1.00, with $1.25 spent')
})

test.each([
  [2, 'reached its budget'],
  [undefined, 'reports no cost'],
])('after a completed turn that cost %s, a prompt is refused', async (costUsd, cause) => {
  const { prompt, agent } = startColony(() => ({ outcome: 'completed', costUsd }))
  prompt()
  await expect.poll(agent).toMatchObject({ state: 'idle' })
  expect(prompt).toThrow(cause)
})
