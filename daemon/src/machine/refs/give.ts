import { renameSync } from 'node:fs'
import { ColonyError } from '#proto'
import type { Workspace } from '../../contracts/machine/index.ts'
import { readOrEmpty } from '../../shared/system/index.ts'
import { placesOf } from '../store/index.ts'
import { GitFolder } from './git-folder.ts'
import { helperSettings } from './helper.ts'
import { writeNote } from './notes.ts'
import { readOwnBranch } from './own-branch.ts'
import { planRefs } from './rules/plan.ts'
import { parsePackedRefs, spelled, type RefList } from './rules/ref-list.ts'
import { linesOf, mergeSettings, type SettingLines } from './rules/settings.ts'
import type { UserRefs } from './user-refs.ts'

/** An older `index.lock` was left by a git that has died. */
const longestSwitchMs = 10_000

/**
 * Brings a colony's refs, remotes and upstreams in line with the user's. Notes of what it was given
 * last time tell which of them the agent has changed since. True if a branch has to wait because it
 * is checked out.
 */
export function giveRefs(workspace: Workspace, user: UserRefs): boolean {
  const git = new GitFolder(workspace.path)
  if (!git.isUsable) return false
  giveSettings(git, workspace, user)
  const { givenRefs } = placesOf(workspace)
  const draft = `${givenRefs}.next`
  const stored = git.storedRefs()
  const [note, unfinished] = [readOrEmpty(givenRefs), readOrEmpty(draft)]
  if (note === user.text.note && !unfinished) return false

  let isWaiting = false
  if (!note && !stored.packed && stored.loose.size === 1 && readOwnBranch(workspace)) {
    // A new colony. Its one branch has a placeholder's name, so nothing can clash.
    writeNote(draft, user.text.note)
    git.swap('packed-refs', undefined, user.text.packed)
    for (const [name, value] of user.text.symbolic) git.write(name, `${value}\n`)
  } else {
    const present = new Map([...parsePackedRefs(stored.packed), ...stored.loose])
    const given = parseNote(note)
    for (const [name, value] of parseNote(unfinished))
      if (present.get(name) === value) given.set(name, value)
    const inUse = new Set(git.branchPointers().map(({ ref }) => ref))
    const plan = planRefs({ given, present, wanted: user.refs, inUse })
    if (plan.changes.keys().some((name) => name.startsWith('refs/heads/'))) requireNoSwitch(git)
    if (unfinished) writeNote(givenRefs, formatNote(given))
    writeNote(draft, formatNote(plan.nextGiven))
    if (plan.changes.size > 0) git.changeRefs(plan.changes, stored)
    isWaiting = plan.isWaiting
  }
  renameSync(draft, givenRefs)
  return isWaiting
}

/** Adds and removes commits at which the colony's history ends. */
export function moveBoundaries(git: GitFolder, from: string[], to: string[]): void {
  const text = git.read('shallow')
  const [before, after] = [new Set(from), new Set(to)]
  const kept = new Set(text?.match(/\w+/g)).difference(before.difference(after))
  const all = [...kept.union(after.difference(before))]
  git.swap('shallow', text, all.map((commit) => `${commit}\n`).join('') || undefined)
}

function giveSettings(git: GitFolder, workspace: Workspace, { settings, boundaries }: UserRefs) {
  const { givenSettings } = placesOf(workspace)
  const lines = { ...settings, ...linesOf(helperSettings(workspace)) }
  const [note, next] = [readOrEmpty(givenSettings), JSON.stringify({ lines, boundaries })]
  const config = git.read('config')
  if (note === next || config === undefined) return
  const given = (note ? JSON.parse(note) : { lines: {}, boundaries: [] }) as {
    lines: SettingLines
    boundaries: string[]
  }
  const wanted = note ? lines : { ...lines, ...ownUpstream(workspace, settings) }
  git.swap('config', config, mergeSettings(config, given.lines, wanted))
  moveBoundaries(git, given.boundaries, boundaries)
  writeNote(givenSettings, next)
}

/** With these, a plain `git pull` takes what it would take in the user's checkout. */
function ownUpstream(workspace: Workspace, settings: SettingLines): SettingLines {
  const own = readOwnBranch(workspace)
  if (own?.startedFrom === undefined) return {}
  const idsOf = (branch: string) =>
    Object.keys(
      linesOf(['remote', 'merge', 'rebase'].map((key) => [`branch.${branch}.${key}`, ''])),
    )
  const theirs = idsOf(spelled(own.startedFrom))
  return Object.fromEntries(
    idsOf(own.branch).flatMap((id, index) => {
      const lines = settings[theirs[index] ?? '']
      return lines === undefined ? [] : [[id, lines]]
    }),
  )
}

/** `git switch` reads a branch, writes its files, and only then says in HEAD that it is on it. */
function requireNoSwitch(git: GitFolder): void {
  if (Date.now() - (git.stat('index.lock')?.ctimeMs ?? 0) > longestSwitchMs) return
  throw new ColonyError('wrong_state', 'Git is at work in the colony.', {
    hint: 'Try again when it has finished.',
  })
}

const formatNote = (refs: RefList) => JSON.stringify([...refs])
const parseNote = (note: string) => new Map(note ? (JSON.parse(note) as [string, string][]) : [])
