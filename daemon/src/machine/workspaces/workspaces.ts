import { basename, join } from 'node:path'
import type { MachineRecords, Workspace } from '../../contracts/machine/index.ts'
import {
  KeyedQueue,
  layoutOf,
  shortHash,
  type Environment,
  type Mount,
} from '../../shared/system/index.ts'
import { InUse, Store } from '../store/index.ts'
import { AdoptedStores } from './adopted.ts'
import { HeldWorkspace } from './held.ts'

/** All the workspaces of one home. Their lock is in memory, so a home has only one of these. */
export class Workspaces {
  readonly #environment: Environment
  readonly #lineageOf: MachineRecords['lineageOf']
  readonly #stores = new Map<string, Store>()
  readonly #uses = new Map<string, InUse>()
  readonly #lock = new KeyedQueue()
  readonly #adopted: AdoptedStores

  constructor(environment: Environment, lineageOf: MachineRecords['lineageOf'] = () => undefined) {
    this.#lineageOf = lineageOf
    this.#environment = environment
    this.#adopted = new AdoptedStores(environment.home)
  }

  /** Where a workspace will be. `id` becomes the name of a folder and of refs. */
  locate(id: string, checkout: string): Workspace {
    const { workspacesDir, storesDir } = layoutOf(this.#environment.home)
    const label = basename(checkout).replace(/\W+/g, '_').slice(0, 40)
    let named = join(storesDir, `${label}-${shortHash(checkout, 12)}`)
    // That store may have followed an earlier repository away from this path.
    while (this.#adopted.checkoutOf(named) !== undefined)
      named = join(storesDir, `${label}-${shortHash(named, 12)}`)
    const store = this.#adopted.storeOf(checkout) ?? named
    return { id, checkout, path: join(workspacesDir, id), store }
  }

  /** Waits for the workspace's lock, and lends `work` the only thing that can open it. */
  hold<T>(workspace: Workspace, work: (held: HeldWorkspace) => Promise<T> | T): Promise<T> {
    return this.#lock.run(workspace.id, async () => {
      using held = new HeldWorkspace({
        environment: this.#environment,
        store: this.storeOf(workspace),
        workspace,
        lineage: this.#lineageOf(workspace.id),
      })
      return await held.store.inUse.during(() => work(held))
    })
  }

  storeOf(workspace: Workspace): Store {
    const checkout = this.#adopted.checkoutOf(workspace.store) ?? workspace.checkout
    const store = this.#stores.get(workspace.store) ?? this.#storeFor({ ...workspace, checkout })
    this.#stores.set(workspace.store, store)
    return store
  }

  /** For upkeep, which needs no checkout. It shares what is in use with every other way to the store. */
  storeAt(path: string): Store {
    return this.#storeFor({ id: '', checkout: '', path: '', store: path })
  }

  #storeFor(workspace: Workspace): Store {
    const shared = this.#uses.get(workspace.store) ?? new InUse()
    this.#uses.set(workspace.store, shared)
    return new Store(this.#environment, workspace, shared)
  }

  async adoptCheckout(store: string, checkout: string): Promise<void> {
    await this.#adopted.add(store, checkout)
    this.forgetStore(store)
  }

  /** For a store whose folder has been deleted. */
  forgetStore(path: string): void {
    this.#stores.delete(path)
  }
}

export function workspaceMounts({ store, path, checkout }: Workspace): Mount[] {
  return [
    { kind: 'read', source: store, target: store },
    { kind: 'write', source: path, target: checkout },
  ]
}
