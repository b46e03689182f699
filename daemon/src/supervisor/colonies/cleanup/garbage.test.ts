import { expect, test, vi } from 'vitest'
import { dropGarbage, listGarbage } from './garbage.ts'

test('what cannot be measured or dropped is reported, and the rest goes', async () => {
  const fail = () => Promise.reject(new Error('It is stuck.'))
  const drop = vi.fn(() => Promise.resolve(true))
  const candidates = [
    { id: 'a', kind: 'colony', name: 'a', measureBytes: fail, drop: fail },
    { id: 'b', kind: 'colony', name: 'b', measureBytes: () => Promise.resolve(1), drop },
  ]
  expect((await listGarbage(candidates)).map(({ bytes }) => bytes)).toEqual([0, 1])
  await expect(dropGarbage(candidates, { ids: ['a', 'b'] })).rejects.toThrow(
    'a could not be dropped: It is stuck.\nThe others were dropped.',
  )
  expect(drop).toHaveBeenCalledOnce()
})
