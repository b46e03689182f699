import { randomBytes } from 'node:crypto'
import { chmodSync, existsSync, renameSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { workBench } from '../../supervisor/work/fixtures/bench.ts'
import { makeProject, write } from '../workspaces/fixtures/project.ts'

test('the patch carries every kind of change through JSON and git apply', async () => {
  const { root, checkout, filesOf, git, commit, spawn } = makeProject({
    'a.txt': 'a\n',
    'old.txt': 'moved\n'.repeat(20),
    'latin.txt': Buffer.from('caf\xe9\n', 'latin1'),
    'dir/file': 'x\n',
    'run.sh': 'true\n',
    '.gitignore': 'dist\n',
  })
  const workspace = await spawn('one')
  const { path } = workspace
  expect(await filesOf(workspace).diff({})).toMatchObject({ files: [], patch: '' })

  commit(path, { 'a.txt': 'é\r\ndiff --git a/x b/x\n' })
  renameSync(join(path, 'old.txt'), join(path, 'new.txt'))
  chmodSync(join(path, 'run.sh'), 0o755)
  rmSync(join(path, 'dir'), { recursive: true })
  symlinkSync('dist', join(path, 'dir'))
  write(path, {
    'latin.txt': Buffer.from('th\xe9\n', 'latin1'),
    'large.bin': Buffer.concat([Buffer.of(0), randomBytes(1_500_000)]),
    ':(top) "odd"\t*\n.txt': 'odd\n',
    'dist/file': 'ignored\n',
    'dist/forced': 'forced\n',
  })
  writeFileSync(Buffer.concat([Buffer.from(`${path}/name`), Buffer.of(0xff)]), 'bytes\n')
  git(path, 'add', '--force', 'dist/forced')

  const diff = JSON.parse(JSON.stringify(await filesOf(workspace).diff({})))
  expect(diff.files.map((f) => [f.path, f.status, f.additions, f.deletions, f.binary])).toEqual([
    [':(top) "odd"\t*\n.txt', 'added', 1, 0, false],
    ['a.txt', 'modified', 2, 1, false],
    ['dir', 'added', 1, 0, false],
    ['dir/file', 'deleted', 0, 1, false],
    ['dist/forced', 'added', 1, 0, false],
    ['large.bin', 'added', 0, 0, true],
    ['latin.txt', 'modified', 1, 1, false],
    ['name\ufffd', 'added', 1, 0, false],
    ['new.txt', 'renamed', 0, 0, false],
    ['run.sh', 'modified', 0, 0, false],
  ])
  expect(diff.patch).toContain('+é\r\n')
  write(root, { patch: diff.patch })
  git(checkout, 'apply', '--index', join(root, 'patch'))
  git(path, 'add', '--all')
  expect(git(checkout, 'write-tree')).toBe(git(path, 'write-tree'))
})

test("leaves out what the user ignores and Colony's own files, but not a nested repository", async () => {
  const { checkout, environment, filesOf, git, spawn } = makeProject()
  write(environment.userHome, { '.gitconfig': '[core]\nexcludesFile=~/ignore', ignore: '*.swp' })
  write(checkout, { '.git/info/exclude': 'private' })
  const workspace = await spawn('one')
  const paths = async () => (await filesOf(workspace).diff({})).files.map((f) => f.path)
  git(workspace.path, 'init', 'app')
  write(workspace.path, { 'a.swp': '', private: '', 'out/x': '', 'app/main.js': '' })
  expect(await paths()).toEqual(['app/main.js', 'out/x'])

  write(workspace.path, { '.gitignore': 'out\n!.jj\n' })
  expect(await paths()).toEqual(['.gitignore', 'app/main.js'])
})

test("nothing on the host reads the workspace's git config or runs its hooks", async () => {
  const { root, checkout, environment, machine, lineages, filesOf, revive, git, commit, spawn } =
    makeProject()
  const workspace = await spawn('one')
  const { path } = workspace
  const mark = join(root, 'ran')
  const script = join(root, 'leaves-mark')
  writeFileSync(script, `#!/bin/sh\ntouch '${mark}'\n`, { mode: 0o755 })
  for (const hook of ['post-index-change', 'reference-transaction', 'pre-commit']) {
    symlinkSync(script, join(path, '.git/hooks', hook))
  }
  git(path, 'init', 'nested')
  write(path, { 'a.txt': 'edited\n', 'nested/x': 'x', '.gitattributes': '* filter=mark\n' })
  for (const dir of [path, join(path, 'nested')]) {
    git(dir, 'config', 'core.fsmonitor', script)
    git(dir, 'config', 'filter.mark.clean', script)
  }
  git(path, 'status')
  rmSync(mark)
  // Any git that so much as reads this config now fails.
  write(path, { '.git/config': '[broken' })
  expect(() => git(path, 'status')).toThrow('bad config')

  commit(checkout, { 'b.txt': 'b\n' })
  await spawn('one')
  await spawn('two')
  await filesOf(workspace).retire()
  await revive(workspace)
  expect((await filesOf(workspace).diff({})).files).toHaveLength(3)
  await workBench({ environment, machine, lineages }).merge(workspace, { message: 'Edit' })
  expect(existsSync(mark)).toBe(false)
})

test('a submodule stays a pointer, and its repository is never opened', async () => {
  const { checkout, filesOf, git, commit, spawn } = makeProject()
  const library = makeProject().checkout
  const submodule = (dir, ...args) =>
    git(dir, '-c', 'protocol.file.allow=always', 'submodule', ...args)
  const first = git(library, 'rev-parse', 'HEAD')
  commit(library, { 'b.txt': 'b' })
  submodule(checkout, 'add', library, 'old')
  commit(checkout, {})
  const workspace = await spawn('one')
  const { path } = workspace
  expect((await filesOf(workspace).diff({})).files).toEqual([])

  submodule(path, 'update', '--init')
  submodule(path, 'add', library, 'new')
  git(join(path, 'old'), 'checkout', first)
  git(path, 'add', 'old')
  write(path, { '.git/modules/old/config': '[broken', '.git/modules/new/config': '[broken' })
  await filesOf(workspace).diff({})
  const { files, patch } = await filesOf(workspace).diff({})
  expect(files.map((file) => file.path)).toEqual(['.gitmodules', 'new', 'old'])
  expect(patch).toContain(`+Subproject commit ${first}`)
})
