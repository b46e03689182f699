import { ColonyError } from '#proto/errors'
import type { Environment } from '../../shared/system/index.ts'
import { inspectTools, type Inspection } from './inspect.ts'
import { withToolsLock } from './lock.ts'
import { installPrivateTools } from './private-tools.ts'
import { describeRequirement, requirements } from './requirements.ts'
import { installSystemPackages } from './system-packages.ts'

/** Installs each program that is missing or too old. With nothing to do it is quick and silent. */
export async function setUp(
  environment: Environment,
  report: (line: string) => void,
): Promise<void> {
  if ((await findUnmet(environment)).length === 0) return
  await withToolsLock(environment.toolsDir, report, () => installUnmet(environment, report))

  const [unmet] = await findUnmet(environment)
  if (!unmet) return
  throw new ColonyError(
    'tool_missing',
    `Set-up could not provide ${unmet.name}: ${unmet.detail}.`,
    {
      hint: `Put a working ${describeRequirement(unmet.name)} first on PATH.`,
    },
  )
}

async function installUnmet(
  environment: Environment,
  report: (line: string) => void,
): Promise<void> {
  // Look again: a set-up that held the lock may have done the work.
  const names = (await findUnmet(environment)).map(({ name }) => name)
  const systemNames = names.filter((name) => !requirements[name].privateCopy)
  const privateNames = names.filter((name) => !systemNames.includes(name))
  const packages = systemNames.map((name) => requirements[name].debianPackage)
  await installSystemPackages([...new Set(packages)], environment, report)
  await installPrivateTools(privateNames, environment, report)
}

async function findUnmet(environment: Environment): Promise<Inspection[]> {
  return (await inspectTools(environment)).filter(({ state }) => state !== 'ready')
}
