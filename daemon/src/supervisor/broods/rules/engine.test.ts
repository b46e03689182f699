import * as fc from 'fast-check'
import { expect, test } from 'vitest'
import { seededRandom } from '../../../../../e2e/kit/random.ts'
import { advance } from './engine.ts'
import { withAncestors } from './graph.ts'
import { landingOrder } from './landing.ts'
import { Plan } from './plan.ts'
import { hasEnded, newRun, spentUsd } from './state.ts'

const seed = Number(process.env.COLONY_ENGINE_SEED ?? 1)
const callUsd = 0.01

const task = fc.record({
  needs: fc.uniqueArray(fc.nat(7), { maxLength: 3 }),
  isCommand: fc.boolean(),
  check: fc.constantFrom(undefined, 'test'),
  retries: fc.nat(2),
  attempts: fc.integer({ min: 1, max: 3 }),
  when: fc.constantFrom('success', 'success', 'failure', 'always'),
  approve: fc.constantFrom(false, false, true),
})
const plans = fc
  .record({
    tasks: fc.array(task, { minLength: 1, maxLength: 8, size: 'max' }),
    max_parallel: fc.integer({ min: 1, max: 4 }),
    budget_usd: fc.constantFrom(undefined, undefined, 0.05, 0.3),
  })
  .map(({ tasks, ...brood }) =>
    Plan.parse({
      brood: { name: 'b', ...brood },
      tasks: tasks
        .map(({ needs, isCommand, ...rest }, at) => ({
          name: `t${at}`,
          needs: needs.filter((need) => need < at).map((need) => `t${need}`),
          [isCommand ? 'run' : 'prompt']: 'work',
          ...rest,
        }))
        .reverse(),
    }),
  )

function outcomeOf(step, luck) {
  const fails = luck % 5 === 0
  if (step.type === 'ask') return { type: 'decided', isApproved: !fails, reason: null }
  if (step.type === 'stop') return { type: 'stopped' }
  if (luck % 31 === 1) return { type: 'broke', error: 'broke' }
  if (step.type === 'command')
    return { type: 'exited', exitCode: fails ? 1 : 0, stdout: '', tail: '' }
  if (step.type === 'save')
    return { type: 'saved', commit: 'c', changes: { files: 1, additions: luck, deletions: 0 } }
  if (step.type === 'spawn') {
    return {
      type: 'spawned',
      colony: step.key,
      agent: null,
      start: { commit: 'c', carried: [] },
      conflicts: null,
    }
  }
  // An agent stops with the model call that reaches its allowance.
  const calls = Math.min(1 + (luck % 4), Math.ceil((step.allowanceUsd ?? 1) / callUsd))
  const error = fails || calls < 1 + (luck % 4) ? 'stopped' : null
  return {
    type: 'answered',
    text: 'Done',
    error,
    isCutOff: luck % 10 === 0,
    costUsd: calls * callUsd,
  }
}

/** Ends the due steps in a random order. After each, the engine is killed and hears it again. */
function play(plan, dice, cancelAt = Infinity) {
  let { run, steps } = advance(newRun(plan), { type: 'began' })
  const { below } = seededRandom(dice)
  const ended = new Set()
  const history = [run]
  while (steps.length > 0) {
    const step = steps[below(steps.length)]
    expect(ended.has(step.key), `${step.key} runs twice`).toBe(false)
    const event =
      history.length === cancelAt
        ? { type: 'cancelled' }
        : { type: 'step_ended', key: step.key, outcome: outcomeOf(step, below(1000)) }
    ended.add(event.key)
    const next = advance(run, event)
    ;({ run, steps } = advance(JSON.parse(JSON.stringify(next.run)), event))
    expect({ run, steps }).toEqual(next)
    history.push(run)
  }
  return history
}

const forAll = (check) =>
  fc.assert(fc.property(plans, fc.nat().map(String), fc.nat(30), check), {
    seed,
    numRuns: 150,
  })

test('every plan ends, in order and within its limits, whenever the engine is killed', async () => {
  await forAll((plan, dice) => {
    const history = play(plan, dice)
    for (const run of history) {
      const running = run.tasks.filter(({ state }) => state === 'running')
      expect(running.length).toBeLessThanOrEqual(plan.brood.max_parallel)
      for (const { plan: own, state, attempts, isApproved } of run.tasks) {
        const needs = run.tasks.filter(({ plan }) => own.needs.includes(plan.name))
        const states = needs.map((need) => need.state)
        const isCalledFor = {
          success: states.every((one) => one === 'succeeded'),
          failure: states.includes('failed'),
          always: true,
        }[own.when]
        if (state === 'skipped') expect(isCalledFor).toBe(false)
        if (state === 'pending' && needs.every(hasEnded))
          expect(running).toHaveLength(plan.brood.max_parallel)
        if (attempts.length === 0) continue
        expect([needs.every(hasEnded), isCalledFor, isApproved]).toEqual([true, true, own.approve])
        for (const { retries } of attempts) expect(retries).toBeLessThanOrEqual(own.retries)
      }
    }
    const last = history.at(-1)
    expect([last, ...last.tasks].every(hasEnded)).toBe(true)
    const mostTurnsAtOnce = plan.brood.max_parallel * 3
    expect(spentUsd(last)).toBeLessThan(
      (plan.brood.budget_usd ?? Infinity) + mostTurnsAtOnce * callUsd,
    )
  })
})

test('the best attempt goes on, and tasks land after all that they need', async () => {
  await forAll((plan, dice) => {
    const last = play(plan, dice).at(-1)
    for (const { state, attempts, chosen } of last.tasks.filter(({ chosen }) => chosen !== null)) {
      const sizes = attempts.flatMap(({ error, changes }) =>
        error === null ? changes.additions : [],
      )
      expect(state).toBe(sizes.length > 0 ? 'succeeded' : 'failed')
      if (sizes.length > 0) expect(attempts[chosen].changes.additions).toBe(Math.min(...sizes))
    }
    const order = landingOrder(last).map(({ name }) => name)
    for (const [at, name] of order.entries()) {
      const ancestors = withAncestors(plan.tasks, [name])
      expect(order.slice(at + 1).filter((later) => ancestors.has(later))).toEqual([])
    }
  })
})

test('after a cancel, all that is left to do is to stop colonies', async () => {
  await forAll((plan, dice, cancelAt) => {
    const history = play(plan, dice, cancelAt + 1)
    const [before, after] = history.slice(cancelAt)
    if (!after || hasEnded(before)) return
    const { steps } = advance(after, { type: 'began' })
    expect(after.state).toBe('cancelled')
    expect(steps.map(({ type }) => type)).toEqual(
      before.tasks.flatMap(({ attempts }) => attempts.map(() => 'stop')),
    )
  })
})
