import { surveyLimits } from '../../shared/cgroups/index.ts'
import type { Environment } from '../../shared/system/index.ts'
import type { Check } from './check.ts'

/** Only a project with `[limits]` needs cgroups, so a machine without them passes, and is told. */
export async function checkLimits(environment: Environment): Promise<Check> {
  const refusals = await surveyLimits(environment)
  const [first] = refusals
  const detail = first
    ? `optional, and ${refusals.length} of 3 are unavailable. ${first.message} ${first.hint ?? ''}`
    : 'memory, cpus and processes can be enforced'
  return { name: 'limits', ok: true, detail, fix: null }
}
