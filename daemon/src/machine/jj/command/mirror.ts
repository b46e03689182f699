import { existsSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { isDeepStrictEqual } from 'node:util'
import { configureMirror, createMirror } from './create-mirror.ts'
import { hideOddNames } from './odd-names.ts'
import { fromBytes, linesOf, toBytes, type Programs } from './programs.ts'
import { readGit, readRefs, type GitView } from './read-git.ts'
import { refsNamedIn, type CommandLine } from './rules/command-line.ts'
import { newChangeId, readState, writeState, type State, type WorkingCopy } from './state.ts'

/** jj takes in only commits that a ref leads to. This one exists for the time of an import. */
const carrier = 'colony-working-copy'
const leftovers = '~::(@ | bookmarks() | remote_bookmarks() | tags())'

/** Makes jj show the colony's git as it is now. */
export function refreshMirror(programs: Programs, line: CommandLine): State {
  const state = readState(programs)
  const patterns = refsNamedIn(line)
  if (state) {
    try {
      return update(programs, readGit(programs, patterns), state)
    } catch {
      // A kill may have left it half made, or a gc may have taken commits that it remembers.
    }
  }
  createMirror(programs)
  try {
    return update(programs, readGit(programs, patterns), state && { ...state, operation: '' })
  } catch (error) {
    // The fault is then not the mirror's, and `@` keeps its id until it is fixed.
    if (state) writeState(programs, { ...state, operation: '' })
    throw error
  }
}

function update(programs: Programs, view: GitView, before: State | undefined): State {
  const isIntact = !!before?.operation && before.operation === currentOperation(programs)
  if (isIntact && isDeepStrictEqual(before.view, view)) return before
  const isSameWork = isIntact && before.view.head === view.head && before.view.tree === view.tree
  const workingCopy = isSameWork
    ? before.workingCopy
    : commitWorkingCopy(programs, view, before?.workingCopy)
  // A write that was cut off may have moved a bookmark, which an import alone would not move back.
  if (before?.operation && !isIntact) programs.jjOnMirror(['git', 'export', ...noTrunk])
  return show(programs, view, workingCopy, isSameWork ? before.undo : [])
}

/** Leaves visible exactly `@`, the view's refs, and their ancestors. */
export function show(
  programs: Programs,
  view: GitView,
  workingCopy: WorkingCopy,
  undo: string[],
): State {
  const jj = (...args: string[]) => programs.jjOnMirror([...args, '--ignore-immutable', ...noTrunk])
  configureMirror(programs, view)
  const hasOddNames = hideOddNames(programs, view, workingCopy.commit)
  setRefs(programs, { ...view.refs, [`refs/heads/${carrier}`]: workingCopy.commit })
  jj('git', 'import')
  jj('edit', `commit_id(${workingCopy.commit})`)
  programs.gitOnMirror(['update-ref', '-d', `refs/heads/${carrier}`])
  jj('git', 'import')
  const describe = (revset: string) =>
    jj('log', '--no-graph', '-r', revset, '-T', 'commit_id ++ " " ++ divergent ++ "\n"')
  let found = describe(`@ | ${leftovers}`)
  if (found.includes('\n')) {
    jj('abandon', leftovers)
    found = describe('@')
  }
  if (found === `${workingCopy.commit} true`) {
    // git has brought back a commit that once was `@`.
    const renamed = commitWorkingCopy(programs, view, { ...workingCopy, changeId: newChangeId() })
    return show(programs, view, renamed, [])
  }
  if (found !== `${workingCopy.commit} false`) throw new Error('jj did not take the working copy.')
  const state = { view, workingCopy, operation: currentOperation(programs), undo, hasOddNames }
  writeState(programs, state)
  return state
}

/** The configured aliases name commits that jj may not have yet. */
const noTrunk = [
  '--config=revset-aliases."trunk()"="root()"',
  '--config=revset-aliases."immutable_heads()"="root()"',
]

/** A look at jj's folder saves a process. The command serves if that folder is not as expected. */
export function currentOperation(programs: Programs): string {
  const folder = join(programs.settings.root, '.jj/repo/op_heads/heads')
  const heads = (existsSync(folder) ? readdirSync(folder) : [])
    .filter((name) => name !== 'lock')
    .join()
  if (/^[0-9a-f]{128}$/.test(heads)) return heads
  return programs.jjOnMirror(['operation', 'log', '--no-graph', '-n1', '-T', 'id', ...noTrunk])
}

/** jj reads a change's id from the `change-id` header of its commit. */
function commitWorkingCopy(
  { git, gitOnMirror }: Programs,
  { head, tree }: GitView,
  before: WorkingCopy | undefined,
): WorkingCopy {
  const changeId = before?.changeId ?? newChangeId()
  const wasCommitted = () =>
    head !== null && head !== before?.parent && git(['rev-parse', `${head}^{tree}`]) === tree
  const description = before?.description && !wasCommitted() ? before.description : ''
  const identity =
    git(['var', 'GIT_COMMITTER_IDENT'], { accept: [128] }) ||
    `Colony <colony@localhost> ${Math.floor(Date.now() / 1000)} +0000`
  const headers = [
    `tree ${tree}`,
    ...(head === null ? [] : [`parent ${head}`]),
    ...[`author ${identity}`, `committer ${identity}`, `change-id ${changeId}`],
  ]
  const input = `${headers.join('\n')}\n\n${toBytes(description)}`
  const commit = gitOnMirror(['hash-object', '-w', '-t', 'commit', '--stdin'], { input })
  return { changeId, description, commit, tree, parent: head }
}

function setRefs({ gitOnMirror }: Programs, wanted: GitView['refs']): void {
  const present = readRefs({ git: gitOnMirror }, ['refs/heads/', 'refs/tags/', 'refs/remotes/'])
  const deletions = Object.keys(present)
    .filter((name) => !(name in wanted))
    .map((name) => `delete ${name}\n`)
  const updates = Object.entries(wanted)
    .filter(([name, id]) => present[name] !== id)
    .map(([name, id]) => `update ${name} ${id}\n`)
  // In two steps, since `fix` may have to make way for `fix/typo`.
  for (const lines of [deletions, updates]) {
    if (lines.length > 0) gitOnMirror(['update-ref', '--stdin'], { input: toBytes(lines.join('')) })
  }
}

/** `@` as jj has it. It has one parent. */
export function readWorkingCopy(programs: Programs): WorkingCopy {
  const template = 'commit_id ++ "\\n" ++ change_id ++ "\\n" ++ description ++ "\\n"'
  const shown = fromBytes(programs.jjOnMirror(['log', '--no-graph', '-r', '@', '-T', template]))
  const [commit = '', changeId = '', ...description] = shown.split('\n')
  const [tree = '', parent = null] = linesOf(
    programs.gitOnMirror(['rev-parse', `${commit}^{tree}`, `${commit}^@`]),
  )
  return { changeId, description: description.join('\n'), commit, tree, parent }
}
