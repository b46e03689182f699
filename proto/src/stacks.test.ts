import { expect, test } from 'vitest'
import { inStackOrder } from './stacks.ts'

test.each([
  ['a b c:a d:c e:a', 'a0 c1 d2 e1 b0'],
  ['c:a b a', 'a0 c1 b0'],
  ['a b:removed', 'a0 b0'],
  ['a:b b:a', 'b0 a1'],
])('%s is listed as %s', (given, listed) => {
  const colonies = given.split(' ').map((text) => {
    const [name = '', parent = null] = text.split(':')
    return { name, parent }
  })
  expect([...inStackOrder(colonies)].map(([{ name }, depth]) => `${name}${depth}`).join(' ')).toBe(
    listed,
  )
})
