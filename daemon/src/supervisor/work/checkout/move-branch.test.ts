import { chmodSync, existsSync, readdirSync, rmSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { execa } from 'execa'
import { describe, expect, test } from 'vitest'
import { makeProject, read, write } from '../../../machine/workspaces/fixtures/project.ts'
import { findOwnEdits, moveBranch } from './move-branch.ts'

/** A checkout on `main`, and a move to a commit that only the store has. */
async function setUp(files, edit: (dir: string) => void) {
  const made = makeProject(files)
  const { root, checkout, environment, machine, git, commit } = made
  const workspace = await made.spawn('one')
  const other = join(root, 'other')
  git(root, 'clone', '--config=user.name=A', '--config=user.email=a@b.c', checkout, other)
  edit(other)
  const [from, to] = [git(checkout, 'rev-parse', 'HEAD'), commit(other, {})]
  git(join(workspace.store, 'git'), 'fetch', other, to)
  const project = { environment, workspace, store: machine.storeOf(workspace) }
  const move = { branch: 'main', from, to, reason: 'test', base: to }
  const status = () => git(checkout, 'status', '--short', '--untracked-files=all', '--ignored')
  const leftovers = () =>
    readdirSync(join(checkout, '.git'), { recursive: true }).filter((path) =>
      /colony|tmp_|\.lock$/.test(path),
    )
  const expectAt = (commit: string, changes = '') =>
    expect([git(checkout, 'rev-parse', 'HEAD'), status(), leftovers()]).toEqual([
      commit,
      changes,
      [],
    ])
  return { ...made, project, move, status, expectAt }
}

const before = { a: 'a', gone: 'g', 'dir/x': 'x', file: 'f', z: 'z' }
function changeAll(dir: string): void {
  for (const name of ['gone', 'dir', 'file']) rmSync(join(dir, name), { recursive: true })
  write(dir, { a: 'A', dir: 'D', 'file/in/it': 'I', 'new/n': 'N', z: 'Z' })
  symlinkSync('a', join(dir, 'link'))
}

describe('the checkout is as it was', () => {
  test('after a filter has failed', async () => {
    const { checkout, git, project, move, expectAt } = await setUp(before, changeAll)
    write(checkout, { '.git/info/attributes': 'z filter=f' })
    for (const setting of ['smudge false', 'clean cat', 'required true'])
      git(checkout, 'config', ...`filter.f.${setting}`.split(' '))
    await expect(moveBranch(project, move)).rejects.toThrow('z: smudge filter f failed')
    expectAt(move.from)
    expect(() => git(checkout, 'cat-file', '-e', move.to)).toThrow()
  })

  test.each([
    ['z', ' M z'],
    ['new/n', '?? new/n'],
    ['dir/more', '?? dir/more'],
  ])('but for %s, which the user saves during the landing', async (path, changes) => {
    const { checkout, git, project, move, expectAt } = await setUp(before, changeAll)
    write(checkout, { '.git/info/attributes': 'a filter=f' })
    git(checkout, 'config', 'filter.f.smudge', `mkdir -p new; printf m > ${path}; cat`)
    await expect(moveBranch(project, move)).rejects.toMatchObject({ code: 'checkout_dirty' })
    expectAt(move.from, changes)
    expect(read(checkout, path)).toBe('m')
  })

  test('when the branch cannot be moved after the files were', async () => {
    const { checkout, project, move, expectAt } = await setUp(before, changeAll)
    const log = join(checkout, '.git/logs/refs/heads/main')
    rmSync(log)
    symlinkSync('/dev/full', log)
    await expect(moveBranch(project, move)).rejects.toMatchObject({ code: 'disk_full' })
    expectAt(move.from)
    expect(existsSync(join(checkout, 'new'))).toBe(false)
    rmSync(log)
    expect(await moveBranch(project, move)).toBe(true)
    expectAt(move.to)
  })
})

test.each([1, 4, 8, 10])('a landing that is killed at rename %i is made afresh', async (count) => {
  const { checkout, environment, project, move, expectAt } = await setUp(before, changeAll)
  const program = join(import.meta.dirname, '../fixtures/dies-while-landing.ts')
  const input = JSON.stringify({ environment, workspace: project.workspace, move, count })
  const options = { reject: false, detached: true, env: environment.variables, extendEnv: false }
  expect(await execa(process.execPath, [program, input], options)).toMatchObject({
    signal: 'SIGKILL',
  })
  expect(existsSync(join(checkout, '.git/index.lock'))).toBe(true)
  expect(await findOwnEdits(project, move)).toEqual([])
  expect(read(checkout, 'dir/x')).toBe('x')
  expect(await moveBranch(project, move)).toBe(true)
  expectAt(move.to)
})

test("files go through the project's own filters and new attributes, within a sparse checkout", async () => {
  const files = { 'in/a': 'a\n', 'out/b': 'b\n', 'out/c': 'c\n', 'upper.sh': 'tr a-z A-Z' }
  const { checkout, git, project, move, expectAt } = await setUp(files, (dir) => {
    write(dir, { '.gitattributes': '*.up filter=up\na eol=crlf', 'in/a': 'a\nb\n', 'in/n.up': 'n' })
    write(dir, { 'out/b': 'B\n', 'out/new': 'n', 'far/new': 'n' })
    rmSync(join(dir, 'out/c'))
    chmodSync(join(dir, 'in/a'), 0o755)
  })
  git(checkout, 'config', 'filter.up.smudge', 'sh upper.sh')
  git(checkout, 'config', 'filter.up.clean', 'tr A-Z a-z')
  git(checkout, 'sparse-checkout', 'set', '--sparse-index', 'in')
  expect(await findOwnEdits(project, move)).toEqual([])
  await moveBranch(project, move)
  expectAt(move.to)
  expect(git(checkout, 'diff-files', '--name-only')).toBe('')
  expect([read(checkout, 'in/a'), read(checkout, 'in/n.up')]).toEqual(['a\r\nb\r\n', 'N'])
  expect(['out', 'far'].filter((dir) => existsSync(join(checkout, dir)))).toEqual([])
})

test('undoing a move leaves the edits that the user had before it', async () => {
  const edit = (dir: string) => {
    write(dir, { a: 'A', z: 'Z', untracked: 'u', added: 'n' })
    for (const name of ['gone', 'file']) rmSync(join(dir, name))
  }
  const { checkout, git, project, move, status, expectAt } = await setUp(before, (dir) => {
    edit(dir)
    write(dir, { 'dir/x': 'X', 'agent/new': 'n' })
  })
  edit(checkout)
  git(checkout, 'add', 'z', 'added', 'file')
  const mine = status()
  const keep = await findOwnEdits(project, move)
  await moveBranch(project, move)
  expectAt(move.to)
  await moveBranch(project, { ...move, from: move.to, to: move.from, keep })
  expectAt(move.from, mine)
  expect([read(checkout, 'a'), read(checkout, 'untracked')]).toEqual(['A', 'u'])
  expect(existsSync(join(checkout, 'agent'))).toBe(false)
})
