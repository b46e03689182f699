import { ColonyError, type Checkpoint } from '#proto'
import type { Move, Snapshot, Workspace } from '../../contracts/machine/index.ts'
import { listFiles, readUserSettings, type Origin } from '../../shared/git/index.ts'
import type { Environment } from '../../shared/system/index.ts'
import { stageOf, type Store } from '../store/index.ts'
import { saveCheckpoint } from './checkpoints.ts'
import { createWorkspace, type CreateOptions } from './create.ts'
import { finishMove, moveFiles } from './move.ts'
import { reviveWorkspace } from './retire.ts'
import { takeSnapshot } from './snapshot.ts'
import { listSubmoduleEdits } from './submodule-edits.ts'

/** A workspace whose lock is held. `ColonyFiles` says what each method does. */
export class HeldWorkspace implements Disposable {
  readonly store: Store
  readonly workspace: Workspace
  readonly #environment: Environment
  #isReleased = false

  constructor(environment: Environment, store: Store, workspace: Workspace) {
    this.#environment = environment
    this.store = store
    this.workspace = workspace
  }

  [Symbol.dispose](): void {
    this.#isReleased = true
  }

  create(origin: Origin, options: CreateOptions): Promise<void> {
    return this.use(async (store, workspace) => {
      await reviveWorkspace(store, workspace)
      if (stageOf(workspace) === 'live') await finishMove(store, workspace)
      if (stageOf(workspace) !== 'unmade') return options.onMountable?.()
      await createWorkspace(this.#environment, store, workspace, origin, options)
    })
  }

  snapshot(): Promise<Snapshot> {
    return this.#whileLive(takeSnapshot)
  }

  checkpoint(label: string, entryId?: number): Promise<Checkpoint> {
    return this.#whileLive((store, workspace) => saveCheckpoint(store, workspace, label, entryId))
  }

  move(move: Move): Promise<string[]> {
    return this.#whileLive(async (store, workspace) => {
      const { lfsDir } = await readUserSettings(this.#environment, workspace.checkout)
      return moveFiles(store, workspace, move, lfsDir)
    })
  }

  async warnOfSubmoduleEdits({ tree }: Snapshot): Promise<string[]> {
    const files = await this.#whileLive((store, workspace) =>
      listSubmoduleEdits(store, workspace, tree),
    )
    if (files.length === 0) return []
    return [`Edits inside submodules are left out, and stay in the colony: ${listFiles(files)}.`]
  }

  /** Runs anything else that reads or writes the workspace. */
  async use<T>(work: (store: Store, workspace: Workspace) => Promise<T>): Promise<T> {
    if (this.#isReleased) throw new Error(`The lock on ${this.workspace.id} has been released.`)
    try {
      return await work(this.store, this.workspace)
    } catch (error) {
      throw ColonyError.from(error)
    }
  }

  #whileLive<T>(work: (store: Store, workspace: Workspace) => Promise<T>): Promise<T> {
    return this.use(async (store, workspace) => {
      if (stageOf(workspace) !== 'live') {
        throw new ColonyError('wrong_state', 'This colony has no workspace at present.', {
          hint: 'Start the colony, then try again.',
        })
      }
      await finishMove(store, workspace)
      return work(store, workspace)
    })
  }
}
