import { ColonyError } from '#proto/errors'

/** Confines nothing. It lets this Node, and what that starts, make user namespaces. */
export function appArmorProfile(name: string, node: string): string {
  // AppArmor would read these as a pattern, a variable or the end of the path.
  if (/[*?[\]{}^"\\\p{Cc}]/u.test(node)) {
    throw new ColonyError('unsupported', `No AppArmor profile can name the path ${node}.`, {
      hint: 'Set COLONY_TOOLS to a plainer path, or install Node under one.',
    })
  }
  return `abi <abi/4.0>,
include <tunables/global>

profile ${name} "${node}" flags=(unconfined) {
  userns,
}
`
}
