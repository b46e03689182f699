import { join } from 'node:path'
import {
  inspectTools,
  installSystemPackages,
  setUp,
  type Inspection,
} from '../../daemon/src/local/setup/index.ts'
import { packageRoot, type Environment } from '../../daemon/src/shared/system/index.ts'
import { installPackages } from '../packages.js'
import { report } from '../task.ts'
import type { Needs } from './needs.ts'

/** Installs the programs that these tests need and the machine lacks. */
export async function install(needs: Needs, environment: Environment): Promise<void> {
  if (needs.hasScenarios || (await findUnmetForUnitTests(environment)).length > 0)
    await setUp(environment, report)
  const missing: string[] = []
  for (const { name, isInstalled } of needs.systemPackages)
    if (!(await isInstalled(environment))) missing.push(name)
  await installSystemPackages(missing, environment, report)
  if (needs.hasPinnedPrograms)
    await installPackages(join(packageRoot, 'e2e/programs'), process.execPath)
}

/** Of the programs that Colony runs, unit tests may use only git and jj. */
export async function findUnmetForUnitTests(environment: Environment): Promise<Inspection[]> {
  const tools = await inspectTools(environment)
  return tools.filter(({ name, state }) => ['git', 'jj'].includes(name) && state !== 'ready')
}
