import { inspectTools, type Inspection } from '../setup/index.ts'
import type { Environment } from '../../shared/system/index.ts'
import { checkCapacity } from './capacity.ts'
import type { Check } from './check.ts'
import { checkHome } from './home.ts'
import { checkKernel } from './kernel.ts'
import { checkLimits } from './limits.ts'
import { checkNativeModules } from './native-modules.ts'
import { checkPorts } from './ports.ts'

/** Tries every requirement and leaves nothing behind. One failure does not stop the others. */
export async function diagnose(environment: Environment): Promise<Check[]> {
  const checks = await Promise.all([
    inspectTools(environment).then((inspections) => inspections.map(toolCheck)),
    checkKernel(environment),
    checkLimits(environment),
    Promise.resolve(checkCapacity()),
    checkNativeModules(),
    checkHome(environment),
    checkPorts(environment),
  ])
  return checks.flat()
}

function toolCheck({ name, state, detail }: Inspection): Check {
  const fixes = {
    ready: null,
    missing: 'Run: colony setup',
    too_old: 'Get a newer one with: colony setup',
    broken: 'Remove or reinstall that program, then run: colony setup',
  }
  return { name, ok: state === 'ready', detail, fix: fixes[state] }
}
