import { existsSync, mkdirSync, writeFileSync } from 'node:fs'
import { readdir, rmdir } from 'node:fs/promises'
import { join } from 'node:path'
import { setTimeout as delay } from 'node:timers/promises'
import type { LimitName, Limits } from '#proto'
import { readOrEmpty } from '../system/index.ts'
import { amountsOf, controllers, controlOf, valueOf, type Control } from './rules/controls.ts'
import { placeOf, type Controller, type Place } from './rules/hierarchy.ts'
import { refusal } from './rules/refusal.ts'

interface Part {
  limit: LimitName
  place: Place
  control: Control
  outer: string
  inner: string
}

const removalTimeoutMs = 5000

// A shell adds PWD, which would be wrong inside.
const joinThenRun = `unset PWD; while [ "$1" != -- ]; do echo 0 >"$1" || exit 126; shift; done
shift; exec "$@"`

/**
 * One colony's limits, in each hierarchy that they need. Every limit is set twice. The processes
 * are in the inner cgroup, where runtimes look to size their heaps. The outer one binds: a process
 * can mount its own cgroup writable in namespaces of its own, but nothing above it.
 */
export class Cgroup {
  readonly #parts: Part[]

  /** Makes nothing yet. */
  constructor(name: string, limits: Limits) {
    this.#parts = amountsOf(limits).map(([limit, amount]) => {
      const place = ownPlace(controllers[limit])
      if (!place) throw refusal(limit)
      const outer = join(place.dir, `colony-${name}`)
      const control = controlOf(limit, amount, place.version)
      return { limit, place, control, outer, inner: join(outer, 'inside') }
    })
  }

  get dirs(): string[] {
    return [...new Set(this.#parts.map(({ outer }) => outer))]
  }

  make(): void {
    for (const part of this.#parts) {
      try {
        makePart(part)
      } catch (error) {
        throw refusal(part.limit, part.place, error)
      }
    }
  }

  /** Goes before a command line, whose process is then inside before it can fork. */
  get joinArguments(): string[] {
    // Moving one thread through v1's `tasks` spares the kernel a lock that takes milliseconds.
    const doors = this.#parts.map(({ inner, place }) =>
      join(inner, place.version === 1 ? 'tasks' : 'cgroup.procs'),
    )
    return ['/bin/sh', '-c', joinThenRun, 'colony', ...new Set(doors), '--']
  }

  hitCounts(): [LimitName, number][] {
    return this.#parts.map(({ limit, inner, control: { counter } }) => [
      limit,
      valueOf(readOrEmpty(join(inner, counter.file)), counter.key),
    ])
  }

  /** What counts against the memory limit, less the file cache that the kernel would drop first. */
  memoryBytes(): number | undefined {
    const part = this.#parts.find(({ limit }) => limit === 'memory')
    if (!part) return undefined
    const read = (file: string) => readOrEmpty(join(part.outer, file))
    const [usage, cache] =
      part.place.version === 1
        ? ['memory.usage_in_bytes', 'total_inactive_file']
        : ['memory.current', 'inactive_file']
    return Math.max(0, Number(read(usage)) - valueOf(read('memory.stat'), cache))
  }
}

export function ownPlace(controller: Controller): Place | undefined {
  const read = (file: string) => readOrEmpty(`/proc/self/${file}`)
  return placeOf(controller, { cgroup: read('cgroup'), mountinfo: read('mountinfo') })
}

function makePart({ limit, place, control, outer, inner }: Part): void {
  const write = (dir: string, file: string, value: string | number) =>
    writeFileSync(join(dir, file), String(value), { flag: 'r+' })
  for (const dir of [outer, inner]) {
    if (place.version === 2)
      write(join(dir, '..'), 'cgroup.subtree_control', `+${controllers[limit]}`)
    if (!existsSync(dir)) mkdirSync(dir)
    for (const { file, value, isOptional } of control.settings) {
      if (!isOptional || existsSync(join(dir, file))) write(dir, file, value)
    }
  }
}

/** Removes a cgroup and those beneath it, waiting for processes that are on their way out. */
export async function removeCgroup(dir: string): Promise<void> {
  const deadline = Date.now() + removalTimeoutMs
  for (;;) {
    try {
      for (const entry of await readdir(dir, { withFileTypes: true })) {
        if (entry.isDirectory()) await removeCgroup(join(dir, entry.name))
      }
      await rmdir(dir)
      return
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException
      if (code === 'ENOENT') return
      if (code !== 'EBUSY' || Date.now() > deadline) throw error
      await delay(10)
    }
  }
}
