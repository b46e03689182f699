import type { Workspace } from '../../contracts/machine/index.ts'
import { readOrEmpty } from '../../shared/system/index.ts'
import { placesOf } from '../store/index.ts'
import { GitFolder, type StoredRefs } from './git-folder.ts'
import { writeNote } from './notes.ts'

/** The branch that Colony made for a colony. One from an earlier release has none. */
export interface OwnBranch {
  branch: string
  /** The colony that it is named after. A spare has no name. */
  colony?: string
  /** The user's branch whose upstream it takes. It matters only until the colony is named. */
  startedFrom?: string
  /** Its former name, until the renaming has ended. */
  was?: string
}

/** Calls the colony's branch `colony/NAME`, whether or not it is checked out. It can be repeated. */
export function nameBranch(workspace: Workspace, colony: string): void {
  const git = new GitFolder(workspace.path)
  let own = readOwnBranch(workspace)
  if (!own || !git.isUsable) return
  if (own.was !== undefined) own = finishRenaming(git, workspace, own.was, own)
  if (own.colony === colony) return
  const was = own.branch
  const renamed = { colony, branch: freeBranchName(colony, was, git.storedRefs()) }
  noteOwnBranch(workspace, { ...renamed, was })
  finishRenaming(git, workspace, was, renamed)
}

/** The branch of a workspace that has no name yet. */
export const placeholderOf = ({ id }: Workspace): string => `colony-${id}`

export function readOwnBranch(workspace: Workspace): OwnBranch | undefined {
  const note = readOrEmpty(placesOf(workspace).ownBranch)
  return note ? (JSON.parse(note) as OwnBranch) : undefined
}

export function noteOwnBranch(workspace: Workspace, own: OwnBranch): void {
  writeNote(placesOf(workspace).ownBranch, JSON.stringify(own))
}

/** Git cannot have `colony/NAME` beside a branch called `colony`, or beside `colony/NAME/more`. */
function freeBranchName(colony: string, present: string, { loose, packed }: StoredRefs): string {
  const names = [...loose.keys(), ...(packed.match(/refs\/heads\/colony.*/g) ?? [])]
  const wanted = names.includes('refs/heads/colony') ? `colony-${colony}` : `colony/${colony}`
  const isTaken = (branch: string) =>
    branch !== present && names.some((name) => `${name}/`.startsWith(`refs/heads/${branch}/`))
  let branch = wanted
  for (let number = 2; isTaken(branch); number++) branch = `${wanted}-${number}`
  return branch
}

/** What `git branch --move` does, in steps that can each be repeated. */
function finishRenaming(git: GitFolder, workspace: Workspace, was: string, own: OwnBranch) {
  const [from, to] = [`refs/heads/${was}`, `refs/heads/${own.branch}`]
  const stored = git.storedRefs()
  const end = stored.packed.indexOf(` ${from}\n`)
  const packed =
    end < 0 ? undefined : stored.packed.slice(stored.packed.lastIndexOf('\n', end) + 1, end)
  const commit = stored.loose.get(from) ?? packed
  if (commit !== undefined && from !== to) {
    // After a kill, the agent may have committed under the new name already.
    const isMade = stored.loose.has(to) || stored.packed.includes(` ${to}\n`)
    if (!isMade) git.swap(to, undefined, `${commit}\n`)
    const log = git.read(`logs/${from}`)
    if (log !== undefined && !isMade) git.write(`logs/${to}`, log)
    for (const { file, ref, text } of git.branchPointers())
      if (ref === from) git.swap(file, text, `${text.slice(0, -was.length - 1)}${own.branch}\n`)
    const config = git.read('config')
    // A fork has its parent's branch, but a config of its own.
    const old = new RegExp(`^\\[branch "(${was}|${placeholderOf(workspace)})"\\]`, 'gm')
    git.swap('config', config, config?.replace(old, `[branch "${own.branch}"]`))
    if (packed === undefined) git.swap(from, `${commit}\n`, undefined)
    else git.changeRefs(new Map([[from, undefined]]), stored)
    git.remove(`logs/${from}`)
  }
  const done = { branch: own.branch, colony: own.colony }
  noteOwnBranch(workspace, done)
  return done
}
