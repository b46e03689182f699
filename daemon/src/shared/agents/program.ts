import { realpathSync } from 'node:fs'
import { dirname } from 'node:path'
import { findProgram, isExecutableFile, searchPath, type Environment } from '../system/index.ts'
import type { Installation } from './installation.ts'

const isScript = (program: string) => /\.[cm]?js$/.test(program)

export function locate(agent: Installation, environment: Environment): string | undefined {
  const chosen = environment.variables[agent.programVariable] || agent.program
  const path = chosen.includes('/') ? chosen : findProgram(chosen, searchPath(environment))
  return path && isExecutableFile(path) ? realpathSync(path) : undefined
}

/** What a colony must see to run it. A JavaScript entry point needs the rest of its package. */
export function filesOf(program: string): string {
  return isScript(program) ? dirname(program) : program
}

/** The `node` on a colony's `PATH` is the project's, and may be too old for an agent. */
export function argvOf(program: string): [string, ...string[]] {
  return isScript(program) ? [process.execPath, program] : [program]
}
