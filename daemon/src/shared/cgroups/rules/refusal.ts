import type { LimitName } from '#proto'
import { ColonyError } from '#proto/errors'
import { controllers } from './controls.ts'
import type { Place } from './hierarchy.ts'

const restart = 'colony down && colony up'

/** Says why a limit cannot be enforced, and what would make it so. */
export function refusal(limit: LimitName, place?: Place, cause?: unknown): ColonyError {
  const [reason, fix] = diagnose(controllers[limit], place, cause as NodeJS.ErrnoException)
  return new ColonyError('unsupported', `limits.${limit} cannot be enforced: ${reason}.`, {
    hint: `${fix}. Or take limits.${limit} out of colony.toml.`,
    cause,
  })
}

function diagnose(
  controller: string,
  place: Place | undefined,
  error: NodeJS.ErrnoException | undefined,
): [reason: string, fix: string] {
  if (!place) {
    return [
      `no cgroup with the ${controller} controller is mounted`,
      `Mount cgroups at /sys/fs/cgroup, then: ${restart}`,
    ]
  }
  const { version, dir } = place
  if (error?.code === 'EINVAL' || error?.code === 'ERANGE') {
    return ['the kernel refuses that amount', `Choose one that fits this machine and ${dir}`]
  }
  if (version === 1) {
    const own = `${dir}/colony`
    return [
      `Colony cannot make a cgroup in ${dir} (${error?.code ?? 'failed'})`,
      `Start Colony in a cgroup of your own: sudo install -d -o "$USER" ${own} && echo $$ | sudo tee ${own}/cgroup.procs && ${restart}`,
    ]
  }
  if (error?.code === 'ENOENT') {
    return [
      `the ${controller} controller is not delegated to ${dir}`,
      `Set Delegate=cpu memory pids under [Service] with: sudo systemctl edit user@.service, log in again, then: ${restart}`,
    ]
  }
  return [
    error?.code === 'EBUSY'
      ? `the cgroup ${dir} holds other processes`
      : `${dir} is not yours to write`,
    `Colony gets a cgroup of its own from systemd. Log in so that "systemd-run --user --scope true" works, then: ${restart}`,
  ]
}
