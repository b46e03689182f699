import type { AttachedProcess } from '../../contracts/keeper/index.ts'

/** Runs programs in a colony's sandbox, at the root of its workspace. */
export interface Inside {
  run(argv: string[]): Promise<{ exitCode: number; stdout: string; stderr: string }>
  spawn(argv: string[]): Promise<AttachedProcess>
}
