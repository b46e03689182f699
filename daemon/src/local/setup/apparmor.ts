import { ColonyError } from '#proto/errors'
import { readOrEmpty, type Environment } from '../../shared/system/index.ts'
import { complaintOf } from './apt.ts'
import { becomeRoot } from './root.ts'
import { appArmorProfile } from './rules/apparmor.ts'

const restriction = '/proc/sys/kernel/apparmor_restrict_unprivileged_userns'

/** The profile that this user still needs where AppArmor forbids user namespaces, as Ubuntu 24.04's does. */
export function missingAppArmorProfile(): { path: string; text: string } | undefined {
  const uid = process.getuid?.() ?? 0
  if (uid === 0 || readOrEmpty(restriction).trim() !== '1') return undefined
  const name = `colony-${uid}`
  const profile = { path: `/etc/apparmor.d/${name}`, text: appArmorProfile(name, process.execPath) }
  return readOrEmpty(profile.path) === profile.text ? undefined : profile
}

export async function installAppArmorProfile(
  { path, text }: { path: string; text: string },
  environment: Environment,
): Promise<void> {
  const hint = `As root, save the profile above as ${path}, then run: apparmor_parser --replace ${path}`
  const root = await becomeRoot('Installing an AppArmor profile', hint, environment)
  // Loaded first, so that the file says that it works.
  for (const command of [
    ['apparmor_parser', '--replace'],
    ['tee', path],
  ]) {
    const result = await root.run(command, text)
    if (!result.failed) continue
    throw new ColonyError(
      'command_failed',
      `The profile was not installed: ${complaintOf(result)}`,
      { hint },
    )
  }
}
