type ReadSetting = (name: string) => string | undefined

export interface Capacity {
  name: string
  detail: string
}

/** What to advise a raise for. */
const plannedColonies = 1000

const namespaceKinds = ['user', 'mnt', 'pid', 'net', 'ipc', 'uts']

/** The kernel's limits that each colony takes a share of, and how many colonies they allow. */
export function capacities(read: ReadSetting, openFilesLimit: number): Capacity[] {
  const sysctl = (name: string, setting: string, perColony: number, assuming = '') => {
    const value = read(setting)
    if (value === undefined) return { name, detail: `unknown, since ${setting} is hidden here` }
    const lift = (raised: number) => `sysctl -w ${setting}=${raised}`
    return { name, detail: describe(Number(value), perColony, assuming, lift) }
  }
  const namespaces = namespaceKinds.map((kind) => {
    const setting = `user.max_${kind}_namespaces`
    // Bubblewrap nests a second user namespace to map back to the user's uid.
    const perColony = kind === 'user' ? 2 : 1
    return { setting, perColony, room: Number(read(setting) ?? Infinity) / perColony }
  })
  const scarcest = namespaces.reduce((a, b) => (b.room < a.room ? b : a))
  const liftOpenFiles = (raised: number) => `a hard limit (ulimit -Hn) of ${raised} for colony up`

  return [
    sysctl('inotify instances', 'fs.inotify.max_user_instances', 1, 'with one file watcher each'),
    sysctl('inotify watches', 'fs.inotify.max_user_watches', 500, 'that watch 500 files each'),
    // One entry on each side of a colony's link. All network namespaces share the table.
    sysctl('neighbour table', 'net.ipv4.neigh.default.gc_thresh3', 2, 'that are online at once'),
    {
      name: 'open files',
      detail: describe(openFilesLimit, 8, 'with one service each', liftOpenFiles),
    },
    sysctl('namespaces', scarcest.setting, scarcest.perColony),
    sysctl('terminals', 'kernel.pty.max', 2, 'with two terminals each'),
    { name: 'bridge ports', detail: 'room for 1023 colonies, which no setting changes' },
  ]
}

function describe(
  limit: number,
  perColony: number,
  assuming: string,
  lift: (to: number) => string,
) {
  const colonies = Math.floor(limit / perColony)
  const room = `room for ${colonies} colonies ${assuming}`.trim()
  const raised = Math.max(2 * limit, plannedColonies * perColony)
  return `${room}; for more: ${lift(raised)}`
}
