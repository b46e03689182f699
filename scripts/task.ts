import { ExecaError } from 'execa'
import { ColonyError } from '#proto/errors'
import { fail } from '../bin/fail.js'
import { readEnvironment, type Environment } from '../daemon/src/shared/system/index.ts'
import { withoutNpmRun } from './npm-variables.ts'

/** Runs the body of an npm script, in the environment that the user typed the command in. */
export async function runTask(task: (environment: Environment) => Promise<void>): Promise<void> {
  try {
    await task(readEnvironment(withoutNpmRun(process.env)))
  } catch (error) {
    if (error instanceof ColonyError) fail(error.message, error.hint)
    // The program shares our stderr, so it has already said why.
    if (error instanceof ExecaError && error.exitCode) process.exit(error.exitCode)
    throw error
  }
}

export function report(line: string): void {
  console.error(line)
}
