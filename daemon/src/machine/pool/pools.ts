import { existsSync, realpathSync, statSync } from 'node:fs'
import { dirname, join } from 'node:path'
import type { Params } from '#proto'
import { inBackground } from '../../shared/native/index.ts'
import type { ColonyRecord, Context } from '../../supervisor/colonies/index.ts'
import { Pool } from './pool.ts'
import { discard, loadSpares } from './spare.ts'

/** The pools of one home, by checkout. Read on in pool.ts and spare.ts. */
export class Pools {
  readonly #context: Context
  readonly #pools = new Map<string, Pool>()
  #swept: Promise<unknown> = Promise.resolve()

  constructor(context: Context) {
    this.#context = context
  }

  /** Discards the spares of an earlier supervisor, for which nobody can vouch any more. */
  sweep(): void {
    this.#swept = inBackground(() => Promise.all(loadSpares(this.#context).map(discard)))
  }

  /** The pool that could serve this spawn. Finding it starts no process. */
  find({ repo, withChanges }: Params<'spawn'>): Pool | undefined {
    const checkout = withChanges ? undefined : checkoutAround(repo)
    return checkout === undefined ? undefined : this.#pools.get(checkout)
  }

  /** Starts the project's pool if need be, and holds its refill back while the spawn lasts. */
  async attend({ origin, config }: ColonyRecord, spawn: Promise<void>): Promise<void> {
    const { checkout } = origin
    if (config.pool.size > 0 && !this.#pools.has(checkout)) {
      this.#pools.set(checkout, new Pool(checkout, this.#context))
    }
    await (this.#pools.get(checkout)?.yieldTo(spawn) ?? spawn)
  }

  /** Ends the pool that draws on this store, or every pool. The next spawn starts it again. */
  async drain(store?: string): Promise<void> {
    const pools = [...this.#pools.values()].filter((pool) => pool.store === (store ?? pool.store))
    for (const { checkout } of pools) this.#pools.delete(checkout)
    await Promise.all([this.#swept, ...pools.map((pool) => pool.close())])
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
