// Usage: npm run test:unit [-- VITEST_ARG…]
// Runs the tests beside the code. It installs nothing and builds nothing.
import { ColonyError } from '#proto/errors'
import { runTask } from './task.ts'
import { findUnmetForUnitTests } from './testing/install.ts'
import { runnerIn, vitestProgram } from './testing/run.ts'

await runTask(async (environment) => {
  const [unmet] = await findUnmetForUnitTests(environment)
  if (unmet) {
    throw new ColonyError('tool_missing', `The unit tests need ${unmet.name}: ${unmet.detail}.`, {
      hint: 'Run: npm run setup',
    })
  }
  await runnerIn(environment)(vitestProgram, ['run', '--project=unit*', ...process.argv.slice(2)])
})
