import { existsSync, realpathSync, statSync } from 'node:fs'
import { dirname, join } from 'node:path'
import type {
  Source,
  Spare,
  SparePool,
  SpareSource,
  Workspace,
} from '../../contracts/machine/index.ts'
import { inBackground } from '../../shared/native/index.ts'
import type { EnvListing } from '../local-files/index.ts'
import { markAsSpare, useOf } from '../salvage/index.ts'
import { Pool } from './pool.ts'
import { discard, fits, type ReadySpare, type SparePorts } from './spare.ts'

/** The pools of one home, by checkout. Read on in pool.ts and spare.ts. */
export class Pools implements SparePool {
  readonly #ports: SparePorts
  readonly #pools = new Map<string, Pool>()
  readonly #claimedListings = new Map<string, EnvListing>()
  #swept: Promise<unknown> = Promise.resolve()

  constructor(ports: SparePorts) {
    this.#ports = ports
  }

  findSource(repo: string, from: string | undefined): Promise<SpareSource | undefined> {
    const found = this.#pools.get(checkoutAround(repo) ?? '')?.sourceFor(from)
    return Promise.resolve(
      found && { origin: found.origin, config: found.config, serial: found.serial },
    )
  }

  async claim(source: SpareSource, agentName: string): Promise<Spare | undefined> {
    const { environment, log } = this.#ports
    const pool = this.#pools.get(source.origin.checkout)
    for (let spare; (spare = pool?.take(source));) {
      try {
        if (await fits(spare, agentName, environment)) return this.#handOver(spare)
      } catch (error) {
        log.warn({ err: error }, 'a spare could not be claimed')
      }
      pool?.dispose(spare)
    }
    return undefined
  }

  /** What a colony that was a spare a moment ago need not look for again. */
  listingOf(colonyId: string): EnvListing | undefined {
    return this.#claimedListings.get(colonyId)
  }

  noteSpawn({ origin: { checkout }, config }: Source): Disposable {
    if (config.pool.size > 0 && !this.#pools.has(checkout)) {
      this.#pools.set(checkout, new Pool(checkout, this.#ports))
    }
    return this.#pools.get(checkout)?.yieldToSpawn() ?? new DisposableStack()
  }

  async markTemporary(workspace: Workspace): Promise<void> {
    this.#ports.spares.add(workspace)
    await markAsSpare(workspace)
  }

  discard(workspace: Workspace): Promise<void> {
    return discard(workspace, this.#ports)
  }

  sweep(): void {
    const { spares } = this.#ports
    // A database that was put back from a copy may list a spare that has become a colony since.
    for (const workspace of spares.list())
      if (useOf(workspace) === 'colony') spares.forget(workspace.id)
    const left = spares.list()
    this.#swept = inBackground(() => Promise.all(left.map((workspace) => this.discard(workspace))))
  }

  async drain(store?: string): Promise<void> {
    const pools = [...this.#pools.values()].filter((pool) => pool.store === (store ?? pool.store))
    for (const { checkout } of pools) this.#pools.delete(checkout)
    await Promise.all([this.#swept, ...pools.map((pool) => pool.close())])
  }

  #handOver(spare: ReadySpare): Spare {
    const { id, workspace, toolset, ip } = spare.colony
    spare.stopWatching()
    this.#claimedListings.set(id, spare.envFiles)
    void spare.closed.then(() => this.#claimedListings.delete(id))
    return { id, workspace, toolset, ip, isInstalled: spare.isInstalled }
  }
}

/** The top folder as git or jj would find it. What is unusual gives nothing, and so is left to git. */
function checkoutAround(folder: string): string | undefined {
  try {
    let dir = realpathSync.native(folder)
    if (!statSync(dir).isDirectory()) return undefined
    while (!existsSync(join(dir, '.git')) && !existsSync(join(dir, '.jj/repo'))) {
      if (dir === '/' || existsSync(join(dir, 'HEAD'))) return undefined
      dir = dirname(dir)
    }
    return dir
  } catch {
    return undefined
  }
}
