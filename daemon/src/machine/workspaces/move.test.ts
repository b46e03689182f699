import { existsSync, globSync, readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test, vi } from 'vitest'
import { Git } from '../../shared/git/git.ts'
import { placesOf } from '../store/places.ts'
import { makeProject, read, write } from './fixtures/project.ts'

const how = { reason: 'test', labels: { target: 'main', colony: 'one' } }
const lines = (first, last) => `${first}\n2\n3\n4\n5\n6\n${last}\n`

/** Runs `interfere` once, just before git gets a command that has this word. */
function before(word, interfere) {
  const spy = vi.spyOn(Git.prototype, 'bytes').mockImplementation(async function (args, input) {
    if (args.includes(word)) {
      spy.mockRestore()
      interfere()
    }
    const { exitCode, stdout, stderr } = await this.attempt(args, input)
    if (exitCode !== 0) throw new Error(stderr)
    return stdout
  })
  onTestFinished(() => spy.mockRestore())
}

/** A colony with an edit of its own, and the move that a sync would make. */
async function setUpSync() {
  const project = makeProject({ 'a.txt': lines(1, 7), clash: 'old\n', gone: 'old\n', own: 'old\n' })
  const workspace = await project.spawn('one')
  const files = project.filesOf(workspace)
  write(workspace.path, { own: 'mine\n' })
  rmSync(join(project.checkout, 'gone'))
  project.commit(project.checkout, {
    'a.txt': lines('theirs', 7),
    clash: 'theirs\n',
    new: 'theirs\n',
  })
  const { tip } = await files.takeTargets()
  const from = await files.snapshot()
  const store = project.machine.storeOf(workspace)
  const { to } = await store.rebaseLine(from, tip, how.labels)
  const changed = async () => (await files.changes({})).files.map(({ path }) => path)
  return {
    ...project,
    workspace,
    files,
    store,
    tip,
    changed,
    sync: () => files.move({ from, to, ...how }),
  }
}

test('a move writes only what differs, and loses neither an edit nor an ignored file', async () => {
  const { filesOf, spawn } = makeProject({ 'a.txt': 'a', 'dir/b': 'b', '.gitignore': '*.log' })
  const workspace = await spawn('one')
  const { path } = workspace
  const start = await filesOf(workspace).snapshot()
  rmSync(join(path, 'dir'), { recursive: true })
  write(path, { 'a.txt': 'changed', dir: 'a file now', 'new/deep/c': 'c' })
  const later = await filesOf(workspace).snapshot()

  write(path, { 'a.txt': 'being typed', other: 'kept' })
  await expect(filesOf(workspace).move({ from: later, to: start, ...how })).rejects.toThrow('a.txt')
  write(path, { 'a.txt': 'changed' })
  expect(await filesOf(workspace).move({ from: later, to: start, ...how })).toEqual([])
  expect(['a.txt', 'dir/b', 'other'].map((file) => read(path, file))).toEqual(['a', 'b', 'kept'])
  expect(existsSync(join(path, 'new'))).toBe(false)

  write(path, { 'dir/x.log': 'precious' })
  const [warning] = await filesOf(workspace).move({ from: start, to: later, ...how })
  expect(warning).toContain('dir/x.log')
  const [aside] = globSync(`${placesOf(workspace).displaced}/*/dir/x.log`)
  expect([read(path, 'dir'), readFileSync(aside, 'utf8')]).toEqual(['a file now', 'precious'])
})

test('files that are saved while a move writes are kept, and a checkpoint has them', async () => {
  const { workspace, store, sync } = await setUpSync()
  const saved = { 'a.txt': lines(1, 'late'), clash: 'late\n', gone: 'late\n' }
  before('checkout-index', () => write(workspace.path, saved))
  expect(await sync()).toEqual([expect.stringContaining('meanwhile conflicts in clash, gone')])
  expect(Object.keys(saved).map((path) => read(workspace.path, path))).toEqual([
    lines('theirs', 'late'),
    '<<<<<<< main\ntheirs\n=======\nlate\n>>>>>>> one\n',
    'late\n',
  ])
  const { tree } = await store.findCheckpoint(workspace, '1')
  const { quote } = await store.quoteLine(
    { fromTree: tree, toTree: tree },
    { path: 'clash', side: 'new', line: 1 },
  )
  expect(quote).toBe('late')
})

test('a commit that is made while a move writes comes along', async () => {
  const { workspace, git, tip, sync } = await setUpSync()
  before('checkout-index', () => git(workspace.path, 'commit', '-qam', 'Meanwhile'))
  await sync()
  expect(git(workspace.path, 'log', '-1', '--format=%s %P')).toBe(`Meanwhile ${tip}`)
  expect(git(workspace.path, 'status', '--short')).toBe('')
})

test.each([
  [['status'], ['own']],
  [['checkout', '.'], []],
  [['commit', '-qam', 'All'], ['own']],
  [['stash', '-u'], []],
])(
  'a move that was cut off and followed by git %j never undoes the target',
  async (command, wanted) => {
    const { workspace, git, sync, changed } = await setUpSync()

    const spy = vi.spyOn(Git.prototype, 'ask').mockImplementation(async function (args) {
      if (args.includes('read-tree')) throw new Error('Killed')
      const { exitCode, stdout } = await this.attempt(args)
      return exitCode === 0 ? stdout.toString().trim() : undefined
    })
    await expect(sync())
      .rejects.toThrow('Killed')
      .finally(() => spy.mockRestore())
    git(workspace.path, ...command)
    expect(await changed()).toEqual(wanted)
    expect(['clash', 'new', 'gone'].map((path) => read(workspace.path, path))).toEqual([
      'theirs\n',
      'theirs\n',
      undefined,
    ])
  },
)

test('a move that cannot write its files changes nothing', async () => {
  const { workspace, files, sync } = await setUpSync()
  const start = await files.snapshot()
  before('checkout-index', () => {
    throw new Error('No space left on device')
  })
  await expect(sync()).rejects.toThrow()
  expect([await files.snapshot(), existsSync(placesOf(workspace).move)]).toEqual([start, false])
})

test('a new workspace can start from any snapshot', async () => {
  const { machine, filesOf, spawn, checkout, git } = makeProject()
  const workspace = await spawn('one')
  write(workspace.path, { 'a.txt': 'new', 'b.txt': 'new' })
  const { head, base, tree } = await filesOf(workspace).snapshot()
  const twin = machine.locate('two', checkout)
  await filesOf(twin).create(
    { checkout, commit: head, branch: 'main' },
    { withChanges: false, seedTree: tree },
  )
  expect(await filesOf(twin).snapshot()).toMatchObject({ base, tree })
  expect(git(twin.path, 'status', '--short')).toBe(' M a.txt\n?? b.txt')
})
