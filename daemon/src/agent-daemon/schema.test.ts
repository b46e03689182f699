import { expect, test } from 'vitest'
import { agentSchemaVersion } from '../contracts/agent-daemon/contract.ts'
import { migrations } from './schema.ts'

test('the contract names the schema that the migrations lead to', () => {
  expect(agentSchemaVersion).toBe(migrations.length)
})
