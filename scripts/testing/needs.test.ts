import { globSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { packageRoot } from '../../daemon/src/shared/system/index.ts'
import { everything, needsOf } from './needs.ts'

function listNeeds(...files: string[]): string[] {
  const needs = needsOf(files.map((file) => join(packageRoot, file)))
  return [
    ...needs.builds,
    ...(needs.hasPinnedPrograms ? ['pinned'] : []),
    ...needs.systemPackages.map(({ name }) => name),
  ]
}

test('a unit test needs nothing, whatever it mentions', () => {
  expect(needsOf([import.meta.filename])).toEqual({
    hasScenarios: false,
    hasPinnedPrograms: false,
    builds: [],
    systemPackages: [],
  })
})

test.for([
  ['e2e/logs.test.ts', ['programs']],
  ['e2e/agent.test.ts', ['programs', 'pinned']],
  ['e2e/agent-daemon/contract.test.ts', ['programs', 'pinned']],
  ['e2e/databases.test.ts', ['programs', 'postgresql', 'mariadb-server']],
  ['e2e/dashboard-team.test.ts', ['programs', 'dashboard', 'chromium']],
  ['e2e/team-network.test.ts', ['programs', 'dashboard', 'curl', 'chromium']],
  ['e2e/previews-http.test.ts', ['programs', 'curl', 'chromium']],
])('%s needs only %j', ([file, needs]) => {
  expect(listNeeds(file)).toEqual(needs)
})

test('each build and package is asked for by some scenario', () => {
  const scenarios = globSync('e2e/**/*.test.ts', { cwd: packageRoot, exclude: ['e2e/programs'] })
  expect(needsOf(scenarios.map((file) => join(packageRoot, file)))).toEqual(everything)
})
