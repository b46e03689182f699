import { availableParallelism } from 'node:os'
import { defineConfig } from 'vitest/config'

/** It needs npm's registry, and a worker that has run a scenario has left the machine's network. */
const install = 'e2e/install.test.ts'
/** It mocks a module, which works only in a worker that has loaded nothing yet. */
const mocking = 'daemon/src/machine/pruning/killed.test.ts'

export default defineConfig({
  test: {
    // Time limits only catch hangs. Speed is the benchmarks' business.
    testTimeout: 180_000,
    hookTimeout: 180_000,
    expect: { poll: { timeout: 60_000, interval: 100 } },
    // A scenario spends about half its time waiting for processes to start and end.
    maxWorkers: Math.min(8, availableParallelism() + 2),
    // A new worker for each file would take a tenth of the run.
    isolate: false,
    projects: [
      {
        extends: true,
        test: {
          name: 'unit',
          include: ['{cli,daemon,dashboard,proto,scripts,tui}/**/*.test.ts'],
          exclude: [mocking, '**/node_modules/**'],
        },
      },
      {
        extends: true,
        test: { name: 'e2e', include: ['e2e/**/*.test.ts'], exclude: [install, 'e2e/programs/**'] },
      },
      { extends: true, test: { name: 'unit, alone', include: [mocking], isolate: true } },
      { extends: true, test: { name: 'a stranger', include: [install], isolate: true } },
    ],
  },
})
