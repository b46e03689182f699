import { expect, test } from 'vitest'
import { choosePorts } from './found-ports.ts'

const seen = (ageMs, ...ports) => new Map(ports.map((port) => [port, ageMs]))

test('a port that the kernel picked must last, or be visited', () => {
  expect(choosePorts({ agesMs: seen(0, 41000, 5173), before: [] })).toEqual([5173])
  expect(choosePorts({ agesMs: seen(6000, 41000), before: [] })).toEqual([41000])
  expect(choosePorts({ agesMs: seen(0, 41000), before: [], asked: 41000 })).toEqual([41000])
  expect(choosePorts({ agesMs: seen(0, 41000), before: [41000, 5173], asked: 1 })).toEqual([41000])
})

test('a crowd of listeners pushes out neither a known port nor a visited one', () => {
  const crowd = Array.from({ length: 100 }, (_, index) => 4000 + index)
  const chosen = choosePorts({ agesMs: seen(0, ...crowd), before: [4098], asked: 4099 })
  expect(chosen).toEqual([...crowd.slice(0, 18), 4098, 4099])
})
