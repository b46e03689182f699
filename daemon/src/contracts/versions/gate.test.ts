import { expect, test } from 'vitest'
import { CallGate } from './gate.ts'

test('a replacement comes after the calls under way, and before those that arrive', async () => {
  const gate = new CallGate()
  const order: string[] = []
  const note = async (what: string) => void order.push(await Promise.resolve(what))
  const answer = Promise.withResolvers<undefined>()

  const early = gate.pass(() => answer.promise.then(() => note('early call')))
  const replacement = gate.whileClosed(() => note('replacement'))
  const late = gate.pass(() => note('late call'))
  answer.resolve(undefined)

  await Promise.all([early, replacement, late])
  expect(order).toEqual(['early call', 'replacement', 'late call'])
})

test('a held call can be given up, and a failed replacement opens the gate', async () => {
  const gate = new CallGate()
  const work = Promise.withResolvers<undefined>()
  const replacement = gate.whileClosed(() => work.promise)
  const held = gate.pass(() => Promise.resolve('answered'))

  await expect(gate.pass(() => Promise.resolve(), AbortSignal.abort())).rejects.toThrow('abort')
  work.reject(new Error('It did not start.'))
  await expect(replacement).rejects.toThrow('did not start')
  expect(await held).toBe('answered')
})
