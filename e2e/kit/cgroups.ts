import { once } from 'node:events'
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { execa } from 'execa'
import { ownPlace, removeCgroup } from '../../daemon/src/shared/cgroups/cgroup.ts'
import { delegatedScope } from '../../daemon/src/shared/cgroups/scope.ts'
import { readEnvironment } from '../../daemon/src/shared/system/index.ts'
import type { User } from './machine.ts'
import { World } from './world.ts'

/** A world whose daemon runs in cgroups that its user may write, in the machine's real hierarchy. */
export class WorldWithCgroups extends World {
  readonly #dirs: string[] = []
  #release: () => unknown = () => undefined

  static async start(user: User): Promise<WorldWithCgroups> {
    const world = new WorldWithCgroups(user)
    try {
      await world.boot()
      await world.#up()
      return world
    } catch (error) {
      await world[Symbol.asyncDispose]()
      throw error
    }
  }

  /** The names of the cgroups that Colony has made. */
  cgroups(): string[] {
    const names = this.#dirs.flatMap((dir) => readdirSync(dir))
    return [...new Set(names)].filter((name) => /^colony-(?!keeper$)/.test(name))
  }

  async #up(): Promise<void> {
    const places = (['memory', 'cpu', 'pids'] as const).map((controller) => ownPlace(controller))
    const doors = []
    if (places.every((place) => place?.version === 1)) {
      for (const parent of new Set(places.map((place) => place?.dir ?? ''))) {
        const dir = join(parent, basename(this.dir))
        mkdirSync(dir)
        this.#dirs.push(dir)
        doors.push(this.#handOver(dir))
      }
    } else doors.push(await this.#delegateV2())

    const [file, ...args] = this.commandLine([...this.colonyCommand, 'up'])
    const joinThenRun = 'while [ "$1" != -- ]; do echo 0 >"$1"; shift; done; shift; exec "$@"'
    await execa('sh', ['-ec', joinThenRun, 'sh', ...doors, '--', file, ...args], {
      env: this.env,
      extendEnv: false,
    })
  }

  /** Does what systemd does for a scope, inside a scope that systemd has delegated to the test. */
  async #delegateV2(): Promise<string> {
    const [file, ...args] = await delegatedScope(readEnvironment())
    if (!file) throw new Error('These scenarios need writable v1 cgroups, or systemd with v2.')
    const holder = execa(file, [...args, 'sh', '-c', 'sed -n s/^0:://p /proc/self/cgroup; cat'])
    this.#release = () => (holder.stdin.end(), holder)
    const [leaf] = (await once(holder.stdout, 'data')) as [Buffer]
    const scope = join('/sys/fs/cgroup', leaf.toString().trim(), '..')
    writeFileSync(join(scope, 'cgroup.subtree_control'), '+memory +cpu +pids')
    const dir = join(scope, basename(this.dir))
    mkdirSync(join(dir, 'colony-keeper'), { recursive: true })
    this.#dirs.push(dir)
    this.#handOver(dir)
    return this.#handOver(join(dir, 'colony-keeper'))
  }

  /** Gives the file through which a process joins. */
  #handOver(dir: string): string {
    const files = readdirSync(dir).filter((name) =>
      /^(tasks|cgroup\.(procs|subtree_control))$/.test(name),
    )
    for (const name of ['.', ...files]) this.own(join(dir, name))
    return join(dir, 'cgroup.procs')
  }

  override async [Symbol.asyncDispose](): Promise<void> {
    await super[Symbol.asyncDispose]()
    await Promise.all(this.#dirs.map(removeCgroup))
    await this.#release()
  }
}
