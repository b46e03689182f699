import { dirname, join } from 'node:path'
import { execa } from 'execa'
import { ColonyError } from '#proto/errors'
import { packageRoot, searchPath, type Environment } from '../../daemon/src/shared/system/index.ts'

export const vitestProgram = join(packageRoot, 'node_modules/.bin/vitest')

/** Runs programs in the checkout, with this Node ahead of the user's own. */
export function runnerIn(environment: Environment) {
  return execa({
    cwd: packageRoot,
    stdio: 'inherit',
    extendEnv: false,
    env: {
      ...environment.variables,
      PATH: [dirname(process.execPath), ...searchPath(environment)].join(':'),
      // Tests that move HOME still find the tools.
      COLONY_TOOLS: environment.toolsDir,
    },
  })
}

/** The files that Vitest would run for these filters. */
export async function findTestFiles(filters: string[]): Promise<string[]> {
  const { stdout } = await execa(
    process.execPath,
    [vitestProgram, 'list', ...filters, '--filesOnly', '--json'],
    { cwd: packageRoot, stderr: 'inherit' },
  )
  const files = (JSON.parse(stdout) as { file: string }[]).map(({ file }) => file)
  if (files.length > 0) return files
  throw new ColonyError('not_found', `No test file matches ${filters.join(' or ')}.`, {
    hint: 'Give a part of its path, such as: npm test -- e2e/main-job',
  })
}
