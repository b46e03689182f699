import { expect, test } from 'vitest'
import { makeProject } from './fixtures/project.ts'

test("a colony's files have one holder at a time, and other colonies do not wait", async () => {
  const { machine, checkout } = makeProject()
  const [one, two] = ['one', 'two'].map((id) => machine.locate(id, checkout))
  const order = []
  const release = Promise.withResolvers()
  const first = machine.withFiles(one, () => release.promise.then(() => order.push('first')))
  const second = machine.withFiles(one, () => order.push('second'))
  await machine.withFiles(two, () => order.push('other'))
  release.resolve()
  await Promise.all([first, second])
  expect(order).toEqual(['other', 'first', 'second'])
})

test('files that are kept past their lock refuse to work', async () => {
  const { machine, spawn } = makeProject()
  const files = await machine.withFiles(await spawn('one'), (files) => files)
  await expect(files.snapshot()).rejects.toThrow('has been released')
})
