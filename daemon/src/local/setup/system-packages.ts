import { ColonyError } from '#proto/errors'
import type { Environment } from '../../shared/system/index.ts'
import { aptGet, complaintOf } from './apt.ts'
import { thisDistribution } from './distribution.ts'
import { becomeRoot } from './root.ts'

const aptVariables = [
  'DEBIAN_FRONTEND=noninteractive',
  // Colony runs programs itself, so no package may start or restart a service.
  'SYSTEMD_OFFLINE=1',
  'NEEDRESTART_SUSPEND=1',
]

/** Installs Debian packages on the machine. Where there is no apt, it says what to run. */
export async function installSystemPackages(
  packages: readonly string[],
  environment: Environment,
  report: (line: string) => void,
): Promise<void> {
  if (packages.length === 0) return
  const list = packages.join(', ')
  const distribution = thisDistribution()
  if (!distribution.usesApt) {
    throw new ColonyError(
      'tool_missing',
      `Colony needs ${list}. Install that, then set up again.`,
      {
        hint: distribution.advice(packages),
      },
    )
  }
  const install = ['install', '--yes', '--no-install-recommends', ...packages]
  const hint = `As root, run: apt-get update && apt-get ${install.join(' ')}`
  const root = await becomeRoot(`Installing ${list}`, hint, environment)

  report(`Installing system packages${root.how}: ${list}`)
  const apt = (args: string[]) =>
    root.run([...aptVariables, aptGet, '-o', 'DPkg::Lock::Timeout=300', ...args])
  // One dead source fails the update, though the install may not need it.
  await apt(['update'])
  const result = await apt(install)
  if (result.failed) {
    throw new ColonyError(
      'command_failed',
      `apt could not install ${list}:\n${complaintOf(result)}`,
      { hint },
    )
  }
}
