import { existsSync } from 'node:fs'
import { mkdir, rm } from 'node:fs/promises'
import { join } from 'node:path'
import { ColonyError } from '#proto'
import type { Change } from '../../../../contracts/machine/index.ts'
import { ancestorsOf, bytePath, writeAtomically, type Git } from '../../../../shared/git/index.ts'
import {
  identify,
  isAlive,
  readOrEmpty,
  removeTree,
  type ProcessIdentity,
} from '../../../../shared/system/index.ts'
import { checkOverwrites, type FileMove, type OwnEdit } from '../overwrites.ts'
import { draftFiles } from './draft.ts'
import { LandingIndex } from './index-lock.ts'
import { lookAtFiles, planSteps } from './plan.ts'
import { applySteps, lookAt, removeIfEmpty, undoSteps, type Step } from './steps.ts'

/** All that another process needs to undo the landing. */
interface Journal {
  owner?: ProcessIdentity
  from: string
  /** Our folders in the checkout. */
  shelves: string[]
  steps: Step[]
}

interface Checked extends FileMove {
  looks: Map<string, string>
  indexLook: string | undefined
}

/**
 * Takes a checkout's files and index from one commit to another, or leaves them as they were.
 *
 * All that needs space or can fail halfway is written into `.git/colony-landing` first. Then the old
 * files are renamed out and the new ones in, which is noted in a journal beforehand. Until the branch
 * has moved, `settle` renames them back, also after a crash.
 */
export class Landing {
  readonly #git: Git
  readonly #checkout: string
  readonly #gitDir: string
  readonly #dir: string
  readonly #index: LandingIndex
  #journal: Journal | undefined
  #leftFolders: string[] = []

  constructor(git: Git, checkout: string, gitDir: string) {
    this.#git = git
    this.#checkout = checkout
    this.#gitDir = gitDir
    this.#dir = join(gitDir, 'colony-landing')
    this.#index = new LandingIndex(gitDir, this.#dir)
  }

  /** Refuses changes that would cost the user something, and writes nothing. */
  async check(changes: Change[], keep: OwnEdit[], lockTimeoutMs: number): Promise<Checked> {
    await this.#index.waitUntilFree(lockTimeoutMs)
    return this.#check(changes, keep)
  }

  /** Writes the new files, out of sight. `git` must have the objects of `to`. */
  async draft(git: Git, move: { from: string; to: string }): Promise<string> {
    await mkdir(this.#dir)
    await this.#note({ owner: identify(process.pid), from: move.from, shelves: [], steps: [] })
    return draftFiles(git, { checkout: this.#checkout, dir: this.#dir }, move)
  }

  /** Locks the index until `settle`, and does the last of the writing. */
  async prepare(earlier: Checked, drafts: string, lockTimeoutMs: number): Promise<void> {
    await this.#index.lock(lockTimeoutMs)
    const isCurrent = lookAt(this.#gitDir, 'index') === earlier.indexLook
    const checked = isCurrent ? earlier : await this.#check(earlier.changes, earlier.keep)
    const { toWrite, toStage, looks, sparse } = checked
    const journal = this.#requireJournal()
    const isDrafted = (path: string) => lookAt(drafts, path) !== undefined
    const written = new Set(toWrite.map(({ path }) => path))
    const hidden = toStage
      .filter(
        ({ path, after }) => after && (sparse.has(path) || (written.has(path) && !isDrafted(path))),
      )
      .map(({ path }) => path)
    const removal = `0 ${'0'.repeat(journal.from.length)}`
    const entries = toStage.map(({ path, after }) => `${after ?? removal}\t${path}`)
    await this.#index.prepare(this.#git, entries, hidden)

    const steps = await planSteps(toWrite, {
      ...{ checkout: this.#checkout, dir: this.#dir, drafts, looks },
      onShelf: (shelf) => this.#note({ shelves: [...this.#requireJournal().shelves, shelf] }),
    })
    await this.#note({ steps })
    const gone = toWrite.filter(({ after }) => after === null)
    this.#leftFolders = gone.flatMap(({ path }) => [path, ...ancestorsOf(path)])
  }

  /** Renames the files and the index into place. */
  async apply(): Promise<void> {
    await applySteps(this.#checkout, this.#requireJournal().steps)
    this.#index.replace()
  }

  /** Once the branch has moved. Nothing here is needed for the landing to stand. */
  async tidy(): Promise<void> {
    const folders = [...new Set(this.#leftFolders)].filter((folder) => folder !== '.')
    for (const folder of folders.sort().reverse()) removeIfEmpty(this.#checkout, folder)
    await this.#index.refresh(this.#git).catch(() => undefined)
  }

  /** Ends this landing, or one that was cut off: what the branch does not have is undone. */
  async settle(): Promise<void> {
    if (!existsSync(this.#dir)) return
    const path = join(this.#dir, 'journal.json')
    const text = readOrEmpty(path)
    const journal = text ? (JSON.parse(text) as Journal) : undefined
    if (journal?.owner && journal.owner.pid !== process.pid && isAlive(journal.owner)) {
      throw new ColonyError('checkout_dirty', `Another Colony is merging into ${this.#checkout}.`, {
        hint: 'Let it finish, then try again.',
      })
    }
    if (journal && (journal.steps.length > 0 || this.#index.wasReplaced)) await this.#undo(journal)
    this.#index.unlock()
    for (const shelf of journal?.shelves ?? []) await removeTree(bytePath(this.#checkout, shelf))
    await rm(path, { force: true })
    await removeTree(this.#dir)
    this.#journal = undefined
  }

  async #undo({ from, steps }: Journal): Promise<void> {
    // Whoever deleted our lock has been working with the new index, so the files stay in step with it.
    if (this.#index.wasReplaced && !this.#index.isLocked) return
    const question = [
      'diff-tree',
      '-r',
      '-t',
      '-z',
      '--name-only',
      '--no-renames',
      from,
      'HEAD',
      '--',
    ]
    const committed = new Set(await this.#git.records(question))
    if (committed.size === 0 && this.#index.isLocked) this.#index.restore()
    undoSteps(
      this.#checkout,
      steps.filter(({ path }) => !committed.has(path)),
    )
  }

  async #check(changes: Change[], keep: OwnEdit[]): Promise<Checked> {
    // Taken first, so that whatever is saved during the check or after it shows as a difference.
    const looks = lookAtFiles(this.#checkout, changes)
    const indexLook = lookAt(this.#gitDir, 'index')
    return {
      ...(await checkOverwrites(this.#git, this.#checkout, changes, keep)),
      looks,
      indexLook,
    }
  }

  async #note(news: Partial<Journal>): Promise<void> {
    this.#journal = { from: '', shelves: [], steps: [], ...this.#journal, ...news }
    await writeAtomically(join(this.#dir, 'journal.json'), JSON.stringify(this.#journal))
  }

  #requireJournal(): Journal {
    if (!this.#journal) throw new Error('The landing has not begun.')
    return this.#journal
  }
}
