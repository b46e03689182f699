import { existsSync } from 'node:fs'
import { basename, join } from 'node:path'
import { ColonyError, type Checkpoint } from '#proto'
import {
  findOrigin,
  Git,
  readUserSettings,
  userJj,
  type Jj,
  type Origin,
} from '../../shared/git/index.ts'
import {
  layoutOf,
  SerialQueue,
  shortHash,
  type Environment,
  type Mount,
} from '../../shared/system/index.ts'
import { stageOf, Store, type Workspace } from '../store/index.ts'
import { findCheckpoint, listCheckpoints, saveCheckpoint, type SavedState } from './checkpoints.ts'
import { createWorkspace, type CreateOptions } from './create.ts'
import { copyLfsObjects } from './lfs.ts'
import { finishMove, moveFiles, type Move } from './move.ts'
import { describeRetired, dropWorkspace, retireWorkspace, reviveWorkspace } from './retire.ts'
import { takeSnapshot, type Snapshot } from './snapshot.ts'
import { listSubmoduleEdits } from './submodule-edits.ts'

/** All the workspaces of one home. Its locks are in memory, so a home has only one of these. */
export class Workspaces {
  readonly #environment: Environment
  readonly #stores = new Map<string, Store>()
  readonly #busy = new Map<string, { queue: SerialQueue; jobs: number }>()

  constructor(environment: Environment) {
    this.#environment = environment
  }

  /** Changes nothing. */
  findOrigin(dir: string, from: string | undefined): Promise<Origin> {
    return findOrigin(this.#environment, dir, from)
  }

  /** Where a workspace will be. `id` becomes the name of a folder, a ref and a jj workspace. */
  locate(id: string, checkout: string): Workspace {
    const { workspacesDir, storesDir } = layoutOf(this.#environment.home)
    const label = basename(checkout).replace(/\W+/g, '_').slice(0, 40)
    const store = join(storesDir, `${label}-${shortHash(checkout, 12)}`)
    return { id, checkout, path: join(workspacesDir, id), store }
  }

  /** Safe to call again after a failure or a kill. Does nothing once it has succeeded. */
  create(workspace: Workspace, origin: Origin, options: CreateOptions): Promise<void> {
    return this.#exclusively(workspace, async (store) => {
      if (stageOf(workspace) === 'live') await finishMove(store, workspace)
      if (stageOf(workspace) !== 'unmade') return options.onMountable?.()
      await createWorkspace(this.#environment, store, workspace, origin, options)
    })
  }

  mounts({ store, path, checkout }: Workspace): Mount[] {
    return [
      { kind: 'read', source: store, target: store },
      { kind: 'write', source: path, target: checkout },
      { kind: 'read', source: join(path, '.jj'), target: join(checkout, '.jj') },
    ]
  }

  /** Puts the work away and frees the rest. Nothing may be running in the workspace. */
  retire(workspace: Workspace): Promise<void> {
    return this.#exclusively(workspace, (store) => retireWorkspace(store, workspace))
  }

  /** Undoes `retire`. Dependencies have to be installed again. */
  revive(workspace: Workspace): Promise<void> {
    return this.#exclusively(workspace, (store) => reviveWorkspace(store, workspace))
  }

  describeRetired(workspace: Workspace): Promise<{ path: string; unmerged: string | null }> {
    return this.#exclusively(workspace, () => describeRetired(workspace))
  }

  /** Deletes a retired workspace for good. */
  drop(workspace: Workspace): Promise<void> {
    return this.#exclusively(workspace, (store) => dropWorkspace(store, workspace))
  }

  /** For a store whose folder has been deleted. */
  forgetStore(path: string): void {
    this.#stores.delete(path)
  }

  /** Copies the files into the store as they are now, whether or not the colony runs. */
  snapshot(workspace: Workspace): Promise<Snapshot> {
    return this.#whileLive(workspace, (store) => takeSnapshot(store, workspace))
  }

  /** Writes another state of the files, and gives warnings. `from` should be in a checkpoint. */
  move(workspace: Workspace, move: Move): Promise<string[]> {
    return this.#whileLive(workspace, async (store) => {
      const { lfsDir } = await readUserSettings(this.#environment, workspace.checkout)
      return moveFiles(store, workspace, move, lfsDir)
    })
  }

  /** The edited files that a snapshot leaves out because they are inside submodules. */
  submoduleEdits(workspace: Workspace, { tree }: Snapshot): Promise<string[]> {
    return this.#whileLive(workspace, (store) => listSubmoduleEdits(store, workspace, tree))
  }

  /** Puts the content of those of these blobs that are LFS pointers in the user's LFS store. */
  async handOverLfs(workspace: Workspace, blobs: string[]): Promise<void> {
    const store = this.storeOf(workspace)
    if (!existsSync(store.lfsDir)) return
    const { lfsDir } = await readUserSettings(this.#environment, workspace.checkout)
    if (lfsDir !== undefined) await copyLfsObjects(store, blobs, store.lfsDir, lfsDir)
  }

  /** Takes a snapshot, and keeps it until the workspace is dropped. */
  checkpoint(workspace: Workspace, label: string, entryId?: number): Promise<Checkpoint> {
    return this.#whileLive(workspace, (store) => saveCheckpoint(store, workspace, label, entryId))
  }

  /** Oldest first. */
  checkpoints(workspace: Workspace): Promise<Checkpoint[]> {
    return listCheckpoints(this.storeOf(workspace), workspace)
  }

  findCheckpoint(workspace: Workspace, id: string): Promise<SavedState | undefined> {
    return findCheckpoint(this.storeOf(workspace), workspace, id)
  }

  storeOf(workspace: Workspace): Store {
    const store = this.#stores.get(workspace.store) ?? new Store(this.#environment, workspace)
    this.#stores.set(workspace.store, store)
    return store
  }

  /** Git with the user's config, in one of their own checkouts. */
  userGit(checkout: string): Git {
    return Git.asUser(this.#environment, checkout)
  }

  userJj(checkout: string): Jj {
    return userJj(this.#environment, checkout)
  }

  #whileLive<T>(workspace: Workspace, job: (store: Store) => Promise<T>): Promise<T> {
    return this.#exclusively(workspace, async (store) => {
      if (stageOf(workspace) === 'live') {
        await finishMove(store, workspace)
        return job(store)
      }
      throw new ColonyError('wrong_state', 'This colony has no workspace at present.', {
        hint: 'Start the colony, then try again.',
      })
    })
  }

  async #exclusively<T>(workspace: Workspace, job: (store: Store) => Promise<T>): Promise<T> {
    const turns = this.#busy.get(workspace.id) ?? { queue: new SerialQueue(), jobs: 0 }
    this.#busy.set(workspace.id, turns)
    turns.jobs++
    try {
      return await turns.queue.run(() => job(this.storeOf(workspace)))
    } catch (error) {
      throw ColonyError.from(error)
    } finally {
      if (--turns.jobs === 0) this.#busy.delete(workspace.id)
    }
  }
}
