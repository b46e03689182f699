import { join, relative } from 'node:path'

export type Controller = 'memory' | 'cpu' | 'pids'

/** A cgroup's folder, in the hierarchy that has some controller. */
export interface Place {
  version: 1 | 2
  dir: string
}

/** Where enter-leaf.sh puts the keeper, so that its scope holds no process itself. */
const keeperLeaf = /\/colony-keeper$/

/** The cgroup under which a process may make others, from its `cgroup` and `mountinfo` in /proc. */
export function placeOf(
  controller: Controller,
  proc: { cgroup: string; mountinfo: string },
): Place | undefined {
  const memberships = [...proc.cgroup.matchAll(/^\d+:([^:]*):(.*)$/gm)]
  // A controller is in v2 exactly when no v1 hierarchy has it.
  const inV1 = memberships.find(([, names]) => names?.split(',').includes(controller))
  const own = (inV1 ?? memberships.find(([, names]) => names === ''))?.[2]
  if (own === undefined) return undefined

  for (const line of proc.mountinfo.split('\n').toReversed()) {
    const [[, , , root = '', mountPoint = ''] = [], [type, , options = ''] = []] = line
      .split(' - ')
      .map((half) => half.split(' ').map(unescapeField))
    const fits = inV1
      ? type === 'cgroup' && options.split(',').includes(controller)
      : type === 'cgroup2'
    if (!fits) continue
    const path = relative(root, inV1 ? own : own.replace(keeperLeaf, '/'))
    if (path.split('/')[0] !== '..') return { version: inV1 ? 1 : 2, dir: join(mountPoint, path) }
  }
  return undefined
}

function unescapeField(field: string): string {
  return field.replace(/\\([0-7]{3})/g, (_, octal: string) =>
    String.fromCharCode(parseInt(octal, 8)),
  )
}
