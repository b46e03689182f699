import { ColonyError, type Checkpoint } from '#proto'
import {
  lossError,
  type CheckpointFacts,
  type Line,
  type Lineage,
  type Workspace,
} from '../../contracts/machine/index.ts'
import { listFiles, type Origin } from '../../shared/git/index.ts'
import type { Environment } from '../../shared/system/index.ts'
import { noteReleased, readNotes, type LineScope } from '../line/index.ts'
import { readOwnBranch } from '../refs/index.ts'
import { stageOf, type Store } from '../store/index.ts'
import { saveCheckpoint } from './checkpoints.ts'
import { createWorkspace, type CreateOptions } from './create.ts'
import { look, warnOfLeftBranch } from './look.ts'
import { findLoss } from './loss.ts'
import { finishMove } from './move.ts'
import { rescueWorkspace } from './rescue.ts'
import { reviveWorkspace } from './retire.ts'
import { listSubmoduleEdits } from './submodule-edits.ts'

const keptSnapshots = { operation: 4, diff: 1, watch: 1 }

/** A workspace whose lock is held. `ColonyFiles` says what each method does. */
export class HeldWorkspace implements Disposable {
  readonly store: Store
  readonly workspace: Workspace
  readonly #environment: Environment
  readonly #lineage: Lineage | undefined
  #isReleased = false

  constructor({ environment, store, workspace, lineage }: Omit<LineScope, 'ownBranch'>) {
    this.#lineage = lineage
    this.#environment = environment
    this.store = store
    this.workspace = workspace
  }

  [Symbol.dispose](): void {
    this.#isReleased = true
  }

  create(origin: Origin, options: CreateOptions): Promise<void> {
    return this.use(async (store, workspace) => {
      this.#requireNoLoss()
      await reviveWorkspace(store, workspace)
      if (stageOf(workspace) === 'live') await this.whileLive(() => undefined)
      if (stageOf(workspace) !== 'unmade') return options.onMountable?.()
      await createWorkspace(this.#environment, store, workspace, origin, {
        target: this.#lineage?.target ?? origin.branch,
        ...options,
      })
    })
  }

  rescue(origin: Origin): Promise<string> {
    return this.use((store, workspace) =>
      rescueWorkspace(
        {
          environment: this.#environment,
          store,
          workspace,
          lineage: this.#lineage,
          ownBranch: undefined,
        },
        origin,
      ),
    )
  }

  /** Pruning leaves the last few that were taken for each purpose. */
  async snapshot(purpose: keyof typeof keptSnapshots = 'operation'): Promise<Line> {
    const line = await this.whileLive(look)
    const { tree, base, head, fork } = line
    this.store.inUse.keepLatest(
      this.workspace.id,
      purpose,
      [tree, base, head, fork],
      keptSnapshots[purpose],
    )
    return line
  }

  checkpoint(label: string, facts?: CheckpointFacts): Promise<Checkpoint> {
    return this.whileLive(async (scope) => saveCheckpoint(scope, await look(scope), label, facts))
  }

  warnOfLeftOut(line: Line): Promise<string[]> {
    return this.whileLive(async (scope) => {
      const files = await listSubmoduleEdits(scope.store, scope.workspace, line.tree)
      const inSubmodules = `Edits inside submodules are left out, and stay in the colony: ${listFiles(files)}.`
      return [...(files.length > 0 ? [inSubmodules] : []), ...(await warnOfLeftBranch(scope, line))]
    })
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

  /** Runs what needs the workspace to be there, and no move to be half done. */
  whileLive<T>(work: (scope: LineScope) => Promise<T> | T): Promise<T> {
    return this.use(async (store, workspace) => {
      this.#requireNoLoss()
      if (stageOf(workspace) !== 'live') {
        throw new ColonyError('wrong_state', 'This colony has no workspace at present.', {
          hint: 'Start the colony, then try again.',
        })
      }
      const scope = {
        environment: this.#environment,
        store,
        workspace,
        lineage: this.#lineage,
        ownBranch: readOwnBranch(workspace)?.branch,
      }
      if (!(await readNotes(workspace))) await noteReleased(scope)
      await finishMove(scope)
      return work(scope)
    })
  }

  #requireNoLoss(): void {
    const loss = findLoss(this.#environment, this.workspace)
    if (loss) throw lossError(loss, this.workspace, this.#lineage?.name ?? this.workspace.id)
  }
}
