// Usage: npm test [-- FILE… VITEST_OPTION…]
// Without a file it runs lint, types and every test. With files it runs only those, after
// installing and building what they need.
import { parseCLI } from 'vitest/node'
import type { Environment } from '../daemon/src/shared/system/index.ts'
import { build } from './prepare.ts'
import { report, runTask } from './task.ts'
import { install } from './testing/install.ts'
import { everything, needsOf, type Needs } from './testing/needs.ts'
import { findTestFiles, runnerIn, vitestProgram } from './testing/run.ts'

const args = process.argv.slice(2)

await runTask(async (environment) => {
  const { filter } = parseCLI(['vitest', 'run', ...args])
  await (filter.length === 0 ? testEverything(environment) : testFiles(filter, environment))
})

async function testFiles(filters: string[], environment: Environment): Promise<void> {
  const needs = needsOf(await findTestFiles(filters))
  await finishAll([build(needs.builds), install(needs, environment)])
  await runVitest(needs, environment)
}

async function testEverything(environment: Environment): Promise<void> {
  const check = (script: string) => {
    report(`Checking ${script}`)
    return runnerIn(environment)('npm', ['run', '--silent', script])
  }
  // Each of these keeps only one core busy, so the checks go on beside the first tests.
  const failedCheck = new AbortController()
  const built = build()
  const checks = Promise.all([check('lint'), built.then(() => check('types'))])
  checks.catch(() => failedCheck.abort())
  await finishAll([built, install(everything, environment)])
  await runVitest(everything, environment, failedCheck.signal).finally(() => checks)
}

/** Waits for every step even if one fails, so that apt is never left running. */
async function finishAll(steps: Promise<void>[]): Promise<void> {
  for (const step of await Promise.allSettled(steps))
    if (step.status === 'rejected') throw step.reason
}

async function runVitest(needs: Needs, environment: Environment, cancelSignal?: AbortSignal) {
  const run = runnerIn(environment)({ cancelSignal })
  // Scenarios make namespaces of their own, for which an ordinary user needs a user namespace.
  await (needs.hasScenarios && process.getuid?.() !== 0
    ? run('unshare', ['--map-root-user', '--', vitestProgram, 'run', ...args])
    : run(vitestProgram, ['run', ...args]))
}
