import { expect, test } from 'vitest'
import { outdatedNotice, upgradeEffects } from './upgrade-wording.ts'
import type { OutdatedProcess } from './upgrades.ts'

const keeper: OutdatedProcess = {
  process: 'keeper',
  contract: 1,
  expectedContract: 2,
  interrupts: [],
}

test('a process that is newer than the supervisor is not called outdated', () => {
  expect(outdatedNotice(keeper)).toContain('is outdated')
  expect(outdatedNotice({ ...keeper, contract: 3 })).toContain('newer release than the supervisor')
})

test('the effects name the colonies that are interrupted', () => {
  const agentDaemon: OutdatedProcess = { ...keeper, process: 'agent-daemon', interrupts: ['a'] }
  expect(upgradeEffects([keeper])).toBe('This interrupts no colony.')
  expect(upgradeEffects([agentDaemon])).toContain('cuts off the turns in progress in a.')
  expect(upgradeEffects([{ ...keeper, interrupts: 'abcdefg'.split('') }, agentDaemon])).toContain(
    'restarts a, b, c, d, e and 2 other colonies:',
  )
})
