import { basename, dirname, join } from 'node:path'
import type { Footprint, Workspace } from '../../contracts/machine/index.ts'
import { ancestorsOf, bytePath, entryKind } from '../../shared/git/index.ts'
import { OutOfWatches, type Watch, type Watches } from '../../shared/system/index.ts'
import { placesOf, readPrivateFiles, type Store } from '../store/index.ts'
import { findIgnored, neverWatched, walkFolders } from './folders.ts'

/** Beyond this, a walk and a snapshot cost less than a look at each path. */
const maxTouchedPaths = 500

/** Knows whether a workspace's files or its base may have changed. */
export class WorkspaceWatch {
  /** Set while there are no watches to be had. */
  isBlind = false
  readonly #store: Store
  readonly #workspace: Workspace
  readonly #watches: Watches
  readonly #onChange: (isUrgent: boolean) => void
  readonly #folders = new Map<string, Watch>()
  #base: Watch | undefined
  #git: Watch | undefined
  #touched = new Set<string>()
  /** Ignored files that were written to, such as logs. More writes to them start nothing. */
  readonly #muted = new Set<string>()
  /** The files that differ from the base, some of which may be tracked by force. */
  #changed = new Set<string>()
  #changedFolders = new Set<string>()
  #needsWalk = true

  constructor(
    store: Store,
    workspace: Workspace,
    watches: Watches,
    onChange: (isUrgent: boolean) => void,
  ) {
    this.#store = store
    this.#workspace = workspace
    this.#watches = watches
    this.#onChange = onChange
  }

  get hasNews(): boolean {
    return this.#needsWalk || this.#touched.size > 0
  }

  /** Brings the watches in line with the folders, and says whether a snapshot is due. */
  async takeNews(): Promise<boolean> {
    const touched = [...this.#touched]
    this.#touched = new Set()
    const isEdited = !this.#needsWalk && (await this.#sift(touched))
    if (!this.#needsWalk) return isEdited
    this.#needsWalk = false
    try {
      await this.#walk()
      this.isBlind = false
    } catch (error) {
      this.reset()
      if (!(error instanceof OutOfWatches)) throw error
      this.isBlind = true
    }
    return true
  }

  /** After a snapshot, which may have found files that are tracked in ignored folders. */
  learn({ files }: Footprint): void {
    const present = [...files].filter(([, entry]) => entry !== null).map(([path]) => path)
    const folders = new Set(present.flatMap(ancestorsOf))
    const isMissed = (path: string) => !this.#folders.has(path) && !this.#changedFolders.has(path)
    if (!this.isBlind && [...folders].some(isMissed)) this.#walkAgain()
    this.#changed = new Set(present)
    this.#changedFolders = folders
    this.#muted.clear()
  }

  /** Gives all the watches back. The next `takeNews` starts afresh. */
  reset(): void {
    this.#closeFolders(() => true)
    this.#base?.close()
    this.#base = undefined
    this.#git?.close()
    this.#git = undefined
    this.#needsWalk = true
  }

  async #sift(touched: string[]): Promise<boolean> {
    const privateFiles = await readPrivateFiles(this.#workspace)
    const ignored = await findIgnored(this.#store, this.#workspace, touched)
    let isEdited = false
    for (const path of touched) {
      const isFolder = (await entryKind(this.#workspace.path, path)) === 'folder'
      const isTracked = this.#changed.has(path) || this.#changedFolders.has(path)
      if (privateFiles.has(path) || (ignored.has(path) && !isTracked)) {
        if (!isFolder && this.#muted.size < maxTouchedPaths) this.#muted.add(path)
        continue
      }
      isEdited = true
      if (isFolder) this.#needsWalk = true
    }
    return isEdited
  }

  async #walk(): Promise<void> {
    const [store, workspace] = [this.#store, this.#workspace]
    const baseRef = join(store.gitDir, placesOf(workspace).baseRef)
    this.#base ??= this.#watches.open(dirname(baseRef), (name) => {
      if (name === basename(baseRef)) this.#walkAgain(true)
    })
    // Git takes the lock on HEAD for every commit, reset and switch.
    this.#git ??= this.#watches.open(join(workspace.path, '.git'), (name) => {
      if (['HEAD', 'HEAD.lock', 'index'].includes(name)) this.#onChange(false)
    })
    const listing = ['ls-tree', '-r', '-d', '-z', '--name-only', await store.baseOf(workspace)]
    const tracked = new Set([...(await store.git.records(listing)), ...this.#changedFolders])
    const visited = new Set<string>()
    await walkFolders(store, workspace, tracked, (folder) => {
      visited.add(folder)
      if (this.#folders.has(folder)) return
      const watch = this.#watches.open(bytePath(workspace.path, folder), (name, isEntry) =>
        this.#hear(join(folder, name), isEntry),
      )
      if (watch) this.#folders.set(folder, watch)
    })
    this.#closeFolders((folder) => !visited.has(folder))
  }

  #hear(path: string, isEntry: boolean): void {
    const name = basename(path)
    if (neverWatched.has(name) || this.#muted.has(path)) return
    if (isEntry && this.#folders.has(path)) {
      // A watch stays with its folder, and another folder may have this path now.
      this.#closeFolders((folder) => `${folder}/`.startsWith(`${path}/`))
      this.#needsWalk = true
    }
    if (name === '.gitignore' || this.#touched.size >= maxTouchedPaths) this.#needsWalk = true
    else this.#touched.add(path)
    this.#onChange(false)
  }

  #walkAgain(isUrgent = false): void {
    this.#needsWalk = true
    this.#onChange(isUrgent)
  }

  #closeFolders(isChosen: (folder: string) => boolean): void {
    for (const [folder, watch] of this.#folders) {
      if (!isChosen(folder)) continue
      watch.close()
      this.#folders.delete(folder)
    }
  }
}
