import { expect, test, vi } from 'vitest'
import { ColonyError } from '#proto'
import { Actor } from './actor.ts'
import { Colony } from './colony.ts'

const config = { setup: { install: 'a' }, services: [] }
const aborted = (signal) =>
  new Promise((_, reject) => signal.addEventListener('abort', () => reject(new Error('aborted'))))

/** An actor whose steps only change the record, with a clock that the test moves. */
function setUp(record = {}, ownSteps = {}) {
  const clock = { ms: 0 }
  const now = () => new Date(clock.ms)
  const records = { save: vi.fn((_record, _alsoWrite, stored) => stored()) }
  const colony = new Colony(
    {
      ...{ name: 'one', goal: 'running', state: 'spawning', timeline: [], removedAt: null },
      ...{ ip: null, services: {}, isSetUp: false, config, ...record },
    },
    { records, now },
  )
  const done = []
  const sandboxEnd = Promise.withResolvers()
  const steps = {
    bringUp(_colony, signal) {
      signal.throwIfAborted()
      done.push('up')
      if (colony.record.state !== 'running') {
        for (const state of ['provisioning', 'building']) colony.enter(state)
        colony.enter('running', { ip: '10.0.0.2', isSetUp: true })
      }
    },
    stop() {
      done.push('stop')
      if (colony.record.state !== 'stopped') colony.enter('stopping')
      colony.enter('stopped', { ip: null })
    },
    remove() {
      done.push('remove')
      colony.update({ removedAt: 'now' })
    },
    failureOf: (_colony, { message }) => ({ message }),
    watchLimits: () => done.push('watch'),
    awaitSandboxEnd: vi.fn(() => new Promise(() => undefined)),
    superviseDatabase: () => undefined,
    endServices: () => undefined,
    ...ownSteps,
  }
  const promising = Object.fromEntries(
    Object.entries(steps).map(([name, step]) => [name, (...args) => Promise.try(step, ...args)]),
  )
  const actor = new Actor(colony, { steps: promising, now, log: { warn: () => undefined } })
  return { actor, colony, done, clock, records, steps, sandboxEnd }
}

test.each([
  ['running', 'building', ['up']],
  ['running', 'stopping', ['stop', 'up']],
  ['running', 'failed', ['watch']],
  ['stopped', 'running', ['stop']],
  ['stopped', 'stopped', []],
  ['removed', 'running', ['remove']],
])('after a crash, the goal %s in the state %s takes the steps %j', async (goal, state, wanted) => {
  const { actor, done } = setUp({ goal, state })
  await actor.resume()
  expect(done).toEqual(wanted)
})

test('a stop does not wait for an install, and is no failure', async () => {
  const begun = Promise.withResolvers()
  const bringUp = (_colony, signal) => {
    begun.resolve()
    return aborted(signal)
  }
  const { actor, colony } = setUp({}, { bringUp })
  const spawned = actor.resume()
  await begun.promise
  await Promise.all([actor.stop(), spawned])
  expect(colony.record).toMatchObject({ goal: 'stopped', state: 'stopped', failure: null })
})

test('a stop that comes after a start wins', async () => {
  const { actor, colony, done } = setUp({ goal: 'stopped', state: 'stopped' })
  await Promise.all([actor.start(config), actor.stop()])
  expect([colony.record.state, done]).toEqual(['stopped', ['stop']])
})

test('a start leaves a healthy colony alone, and restarts one with a failed service', async () => {
  const { actor, colony, done } = setUp({ state: 'running', ip: '10.0.0.2' })
  await actor.start(config)
  expect(done).toEqual([])
  colony.update({ services: { web: { state: 'failed' } } })
  await actor.start(config)
  expect(done).toEqual(['stop', 'up'])
})

test.each([
  [config, true],
  [{ ...config, setup: { install: 'b' } }, false],
])('a restart repeats the set-up only if that has changed', async (next, isSetUp) => {
  const bringUp = vi.fn((colony) => colony.record.isSetUp)
  const { actor } = setUp({ state: 'stopped', isSetUp: true }, { bringUp })
  await actor.restart(next)
  expect(bringUp).toHaveReturnedWith(isSetUp)
})

test('a failure is kept with the services that caused it', async () => {
  const services = { web: { state: 'failed' }, api: { state: 'running' } }
  const { actor, colony } = setUp({ services }, { bringUp: () => Promise.reject(new Error('No.')) })
  await actor.resume()
  expect(colony.record).toMatchObject({ state: 'failed', failure: { message: 'No.' } })
  expect(Object.keys(colony.record.services)).toEqual(['web'])
})

test('a keeper that is away is waited for, but not for ever', async () => {
  const bringUp = vi.fn(() => {
    clock.ms += 14_000
    throw new ColonyError('unavailable', 'Away.')
  })
  const { actor, colony, clock } = setUp({}, { bringUp })
  clock.ms = 100_000
  await actor.resume()
  expect(bringUp).toHaveBeenCalledTimes(4)
  expect(colony.record.state).toBe('failed')
})

test('a sandbox that ends unasked is made again', async () => {
  const { actor, colony, done, clock, steps, sandboxEnd } = setUp()
  steps.awaitSandboxEnd.mockReturnValueOnce(sandboxEnd.promise)
  await actor.resume()
  clock.ms += 60_000
  sandboxEnd.resolve()
  await expect.poll(() => done).toEqual(['up', 'up'])
  expect(colony.record.state).toBe('running')
})

test('a stop that cannot be stored leaves the colony running and watched', async () => {
  const { actor, colony, done, records } = setUp({ state: 'running', ip: '10.0.0.2' })
  records.save.mockImplementationOnce(() => {
    throw new ColonyError('disk_full', 'Full.')
  })
  await expect(actor.stop()).rejects.toMatchObject({ code: 'disk_full' })
  await actor.settled()
  expect([colony.record.goal, done]).toEqual(['running', ['up']])
})

test('a removed colony takes no more commands', async () => {
  const { actor, done } = setUp({ state: 'running' })
  const [, second] = await Promise.allSettled([actor.remove(), actor.stop()])
  expect(second.reason).toMatchObject({
    code: 'not_found',
    hint: expect.stringContaining('restore'),
  })
  expect(done).toEqual(['remove'])
})
