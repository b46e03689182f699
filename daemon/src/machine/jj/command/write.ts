import { existsSync, mkdirSync } from 'node:fs'
import { join } from 'node:path'

import { assertFitsGit } from './fits-git.ts'
import { currentOperation, readWorkingCopy, show } from './mirror.ts'
import { recordsOf, type Programs } from './programs.ts'
import { readGit } from './read-git.ts'
import { Refusal } from './refusal.ts'
import type { CommandLine } from './rules/command-line.ts'
import { writeState, type State, type WorkingCopy } from './state.ts'

const gitOperations = [
  'MERGE_HEAD',
  'CHERRY_PICK_HEAD',
  'REVERT_HEAD',
  'rebase-merge',
  'rebase-apply',
]
const maxUndoSteps = 100

/** Runs a command on the mirror, then carries its result over to git or takes it back. */
export function runWrite(programs: Programs, state: State, line: CommandLine): number {
  const isUndo = line.words[0] === 'undo'
  // Its report is held back, since it would not be true of a result that is refused.
  const { exitCode, messages } = programs.jjAsUser(isUndo ? undoArgs(state) : line.args, 'pipe')
  if (currentOperation(programs) !== state.operation) {
    const undo = isUndo ? state.undo.slice(0, -1) : [...state.undo, state.operation]
    carryOver(programs, state, line.words[0] ?? '', undo.slice(-maxUndoSteps))
  }
  process.stderr.write(messages)
  return exitCode
}

/** jj's own `undo` would take back a step of bringing the mirror up to date. */
function undoArgs({ undo }: State): string[] {
  const operation = undo.at(-1)
  if (operation !== undefined) return ['operation', 'restore', operation]
  throw new Refusal(
    'There is nothing to undo: the last change to this colony was not made by jj.',
    'For earlier states, see jj evolog and git reflog, or run colony checkpoints on the host.',
  )
}

function carryOver(programs: Programs, state: State, command: string, undo: string[]): void {
  let workingCopy
  try {
    assertFitsGit(programs, state, command)
    workingCopy = readWorkingCopy(programs)
    moveGit(programs, state, workingCopy, `jj ${command}`)
  } catch (error) {
    programs.jjOnMirror(['operation', 'restore', state.operation])
    programs.jjOnMirror(['git', 'export'])
    writeState(programs, { ...state, operation: currentOperation(programs) })
    throw error
  }
  // After a kill from here on, the next command still finds the id of the new `@`.
  writeState(programs, { ...state, workingCopy, operation: '' })
  const view = readGit(programs, Object.keys(state.view.refs))
  show(programs, { ...view, tree: workingCopy.tree }, workingCopy, undo)
}

function moveGit(programs: Programs, state: State, to: WorkingCopy, reason: string): void {
  const { git, gitOnFiles, gitOnMirror, settings } = programs
  const { head, tree } = state.view
  if (to.parent === head && to.tree === tree) return
  if (gitOperations.some((name) => existsSync(join(settings.root, '.git', name)))) {
    throw new Refusal(
      'Nothing was changed, because git is in the middle of a merge, rebase or cherry-pick.',
      'Finish or abort it first. git status says how.',
    )
  }
  if (state.hasOddNames) {
    throw new Refusal(
      'Nothing was changed, because jj would drop the files whose names are not UTF-8.',
      'Use git in this colony.',
    )
  }
  if (git(['rev-parse', '--quiet', '--verify', 'HEAD'], { accept: [1] }) !== (head ?? '')) {
    throw new Refusal('Nothing was changed, because HEAD has moved meanwhile.', 'Try again.')
  }

  const { parent } = to
  const movesHead = parent !== null && parent !== head
  if (movesHead) {
    const input = `${parent}\n${head === null ? '' : `^${head}\n`}`
    const packs = join(settings.root, '.git/objects/pack')
    mkdirSync(packs, { recursive: true })
    gitOnMirror(['pack-objects', '-q', '--revs', '--local', join(packs, 'pack')], { input })
  }
  // This fails, and writes nothing, if a file that it would write has been edited meanwhile.
  gitOnFiles(['read-tree', '-m', '-u', tree, to.tree])
  if (movesHead) git(['update-ref', '-m', reason, 'HEAD', parent, head ?? ''])
  resetIndex(programs)
}

/** jj has nothing staged, but an ignored file stays in `@` only while git's index names it. */
function resetIndex({ git, gitOnFiles }: Programs): void {
  const listForced = ['ls-files', '-z', '--cached', '--ignored', '--exclude-standard']
  git(['reset', '--quiet'])
  const known = new Set(recordsOf(git(listForced)))
  const missing = recordsOf(gitOnFiles(listForced)).filter((path) => !known.has(path))
  if (missing.length === 0) return
  git(['update-index', '--add', '-z', '--stdin'], { input: `${missing.join('\0')}\0` })
}
