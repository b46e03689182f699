import { expect, test } from 'vitest'
import { briefingOf, type Surroundings } from './briefing.ts'

const bare: Surroundings = {
  name: 'docs',
  services: [],
  databaseVariables: [],
  target: null,
  allowAll: false,
  config: { database: null, network: { hostPorts: [], allow: null }, permissions: [] },
}

test('a bare colony is promised no services, database or target', () => {
  const briefing = briefingOf(bare)
  expect(briefing).toContain('Colony runs no services here')
  expect(briefing).toContain('localhost is this colony. The internet is reachable.')
  expect(briefing).not.toMatch(/database|null|into/)
})

test('a database is named by its variables, and never with its password', () => {
  const login = { host: null, port: null, database: null, user: null, password: 'hunter2' }
  const briefing = briefingOf({
    ...bare,
    databaseVariables: ['DATABASE_URL'],
    config: { ...bare.config, database: { type: 'postgres', path: '', ...login } },
  })
  expect(briefing).toContain('its own postgres database, ready to use. See $DATABASE_URL.')
  expect(briefing).not.toContain('hunter2')
})

test('with --allow-all, only denials are left of the rules', () => {
  const permissions = [
    { tool: 'shell', pattern: 'npm *', action: 'ask' as const },
    { tool: 'edit', pattern: '.env', action: 'deny' as const },
  ]
  const briefing = briefingOf({ ...bare, allowAll: true, config: { ...bare.config, permissions } })
  expect(briefing).toContain('- allow shell "npm *"\n- deny edit ".env"')
})
