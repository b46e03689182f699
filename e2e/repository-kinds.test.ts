import { randomBytes } from 'node:crypto'
import { readdirSync, readFileSync, rmSync, utimesSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { findOrigin } from '../daemon/src/shared/git/origin.ts'
import {
  fingerprint,
  makeProject,
  read,
  write,
} from '../daemon/src/machine/workspaces/fixtures/project.ts'
import { workBench } from '../daemon/src/supervisor/work/fixtures/bench.ts'
import { withRemote } from '../daemon/src/supervisor/work/fixtures/remote.ts'

function setUp(files?: Record<string, string | Buffer>) {
  const project = makeProject(files)
  const { filesOf, git } = project
  const bench = workBench(project)
  return {
    ...project,
    diff: (workspace) => filesOf(workspace).diff({}),
    merge: (workspace, target = 'main') => bench.merge(workspace, { target, message: 'Work' }),
    addSubmodule: (dir: string, source: string, path: string) => {
      const submodule = ['-c', 'protocol.file.allow=always', 'submodule']
      git(dir, ...submodule, 'add', source, path)
      git(dir, ...submodule, 'update', '--init', '--recursive')
      project.commit(dir, {})
    },
  }
}

const paths = ({ files }) => files.map(({ path }) => path)
const refusal = (text: string) => ({ code: 'unsupported', message: expect.stringContaining(text) })

test('line endings are as in the checkout, and a merge keeps those of the commits', async () => {
  const { checkout, git, spawn, diff, merge } = setUp({
    'a.txt': 'a\n',
    'run.sh': 'x\n',
    'odd.md': 'odd\r\n',
    'raw.dat': 'r\n',
  })
  write(checkout, {
    '.gitattributes': '*.sh eol=lf\n*.md text\n*.dat text\n',
    '.git/info/attributes': '*.dat -text\n',
  })
  git(checkout, 'add', '.gitattributes')
  git(checkout, 'commit', '-m', 'Add attributes')
  git(checkout, 'config', 'core.autocrlf', 'true')
  rmSync(join(checkout, 'a.txt'))
  git(checkout, 'checkout', 'a.txt')
  const workspace = await spawn('one')
  for (const file of ['a.txt', 'run.sh', 'odd.md', 'raw.dat']) {
    expect(read(workspace.path, file)).toBe(read(checkout, file))
    utimesSync(join(workspace.path, file), 1, 1)
  }
  expect(paths(await diff(workspace))).toEqual([])

  write(workspace.path, { 'a.txt': 'a\r\nb\r\n' })
  expect(git(workspace.path, 'diff', '--numstat', 'a.txt')).toBe('1\t0\ta.txt')
  expect(paths(await merge(workspace))).toEqual(['a.txt'])
  expect(git(checkout, 'ls-files', '--eol', 'a.txt', 'odd.md')).toMatch(
    /^i\/lf +w\/crlf .*\ni\/crlf /,
  )
})

describe('LFS', () => {
  function setUpLfs() {
    const project = setUp({ '.gitattributes': '*.bin filter=lfs diff=lfs merge=lfs -text\n' })
    project.git(project.checkout, 'lfs', 'install', '--local')
    project.commit(project.checkout, { 'a.bin': 'first', 'kept.bin': 'kept' })
    return project
  }

  test('content in the colony, pointers in commits, and objects in the store of the user', async () => {
    const { checkout, filesOf, revive, git, spawn, diff, merge } = setUpLfs()
    const before = fingerprint(checkout)
    const workspace = await spawn('one')
    expect(read(workspace.path, 'a.bin')).toBe('first')
    expect(git(workspace.path, 'status', '--short')).toBe('')
    write(workspace.path, { 'a.bin': 'second', 'new.bin': 'new' })
    await filesOf(workspace).retire()
    await revive(workspace)
    expect(read(workspace.path, 'kept.bin')).toBe('kept')
    expect(paths(await diff(workspace))).toEqual(['a.bin', 'new.bin'])
    expect(fingerprint(checkout)).toEqual(before)

    await merge(workspace)
    expect(git(checkout, 'show', 'main:new.bin')).toMatch(/^version .*\noid sha256:\w+\nsize 3$/)
    expect([read(checkout, 'a.bin'), read(checkout, 'new.bin')]).toEqual(['second', 'new'])
    expect(git(checkout, 'lfs', 'fsck')).toContain('OK')
  })

  test('content that was never downloaded is refused, unless the checkout has pointers too', async () => {
    const { checkout, filesOf, revive, git, spawn } = setUpLfs()
    rmSync(join(checkout, '.git/lfs/objects'), { recursive: true })
    await expect(spawn('one')).rejects.toMatchObject(refusal('LFS file a.bin'))
    for (const file of ['a.bin', 'kept.bin']) {
      write(checkout, { [file]: `${git(checkout, 'show', `main:${file}`)}\n` })
    }
    const workspace = await spawn('one')
    await filesOf(workspace).retire()
    await revive(workspace)
    expect(read(workspace.path, 'a.bin')).toBe(read(checkout, 'a.bin'))
  })
})

describe('submodules', () => {
  test('their files are there, their edits are reported, and their pointers stay', async () => {
    const { checkout, filesOf, git, spawn, diff, merge, addSubmodule } = setUp()
    const library = makeProject().checkout
    addSubmodule(library, makeProject({ deep: 'deep' }).checkout, 'inner')
    addSubmodule(checkout, library, 'lib/é')
    addSubmodule(checkout, library, 'unused')
    git(checkout, 'submodule', 'deinit', '--force', 'unused')
    const pointers = git(checkout, 'ls-tree', 'main', 'lib/é', 'unused')
    const workspace = await spawn('one')
    expect(read(workspace.path, 'lib/é/inner/deep')).toBe('deep')
    expect(readdirSync(join(workspace.path, 'unused'))).toEqual([])
    expect(git(workspace.path, 'status', '--short')).toBe('')
    expect(await diff(workspace)).not.toHaveProperty('warnings')

    write(workspace.path, { 'lib/é/a.txt': 'edited', 'lib/é/inner/new': 'new', 'unused/stray': '' })
    const report = expect.stringContaining('lib/é/a.txt, lib/é/inner/new, unused/')
    await expect(merge(workspace)).rejects.toMatchObject({ message: report })
    write(workspace.path, { 'a.txt': 'edited' })
    expect(await merge(workspace)).toMatchObject({ files: [{ path: 'a.txt' }], warnings: [report] })
    expect(git(checkout, 'ls-tree', 'main', 'lib/é', 'unused')).toBe(pointers)
    await filesOf(workspace).retire()
    expect(await filesOf(workspace).describeUnmerged()).toBe('3 changed files')
  })

  test('a pointer moves only to a commit that the user has', async () => {
    const { checkout, git, commit, spawn, merge, addSubmodule } = setUp()
    git(checkout, 'config', '--global', 'user.name', 'Name')
    git(checkout, 'config', '--global', 'user.email', 'user@example.com')
    addSubmodule(checkout, makeProject().checkout, 'lib')
    const workspace = await spawn('one')
    const made = commit(join(workspace.path, 'lib'), { 'a.txt': 'edited' })
    git(workspace.path, 'add', 'lib')
    await expect(merge(workspace)).rejects.toMatchObject(refusal('submodule lib'))
    git(join(checkout, 'lib'), 'fetch', join(workspace.path, 'lib'), made)
    expect(await merge(workspace)).not.toHaveProperty('warnings')
    expect(git(checkout, 'rev-parse', 'main:lib')).toBe(made)
  })

  test('uncommitted work in them comes along when asked', async () => {
    const { checkout, git, commit, spawn, diff, addSubmodule } = setUp()
    const library = makeProject().checkout
    commit(library, { 'a.txt': 'later' })
    addSubmodule(checkout, library, 'lib')
    git(join(checkout, 'lib'), 'checkout', 'HEAD~')
    write(checkout, { 'lib/draft': 'draft' })
    const workspace = await spawn('one', { withChanges: true })
    expect(read(workspace.path, 'lib/a.txt')).toBe('a\n')
    const warnings = [expect.stringContaining(': lib/draft.')]
    expect(await diff(workspace)).toMatchObject({ files: [{ path: 'lib' }], warnings })

    git(checkout, '-c', 'protocol.file.allow=always', 'submodule', 'add', library, 'new')
    await expect(spawn('two', { withChanges: true })).rejects.toMatchObject(
      refusal('submodule new'),
    )
  })
})

test.each(['--colocate', '--no-colocate'])('a jj repository made with %s', async (flag) => {
  const { root, environment, machine, filesOf, jj, merge } = setUp()
  const checkout = join(root, 'jj')
  jj(root, 'config', 'set', '--user', 'user.name', 'Jj User')
  jj(root, 'config', 'set', '--user', 'user.email', 'jj@example.com')
  jj(root, 'git', 'init', flag, checkout)
  const find = (from?: string) => findOrigin(environment, join(checkout, 'src'), from)
  write(checkout, { 'src/a': 'a', gone: 'gone' })
  await expect(find()).rejects.toMatchObject({ code: 'empty_repository' })
  jj(checkout, 'commit', '-m', 'Start')
  jj(checkout, 'bookmark', 'create', 'dev', '-r', '@-')
  write(checkout, { draft: 'draft' })
  rmSync(join(checkout, 'gone'))
  const origin = await find()
  expect(origin).toMatchObject({ checkout, branch: 'dev' })
  expect(await find('dev')).toEqual(origin)
  await expect(find('all()')).rejects.toMatchObject({ code: 'unknown_revision' })

  const workspace = machine.locate('one', checkout)
  await filesOf(workspace).create(origin, { withChanges: true })
  write(workspace.path, { 'src/a': 'edited' })
  const merged = await merge(workspace, 'dev')
  expect(paths(merged)).toEqual(['draft', 'gone', 'src/a'])
  expect(merged.warnings).toEqual([expect.stringContaining('jj rebase')])
  const tip = jj(checkout, 'log', '--no-graph', '-r', 'dev', '-T', 'commit_id ++ author.email()')
  expect(tip).toBe(`${merged.commit}jj@example.com`)
  expect(await find()).toEqual(origin)
  jj(checkout, 'rebase', '-d', 'dev')
  expect(read(checkout, 'src/a')).toBe('edited')
})

test('a commit with jj conflicts is refused', async () => {
  const { checkout, jj, commit, spawn } = setUp()
  commit(checkout, { 'a.txt': 'left\n' })
  jj(checkout, 'git', 'init', '--colocate')
  jj(checkout, 'new', 'main-')
  write(checkout, { 'a.txt': 'right\n' })
  jj(checkout, 'new', '@', 'main')
  jj(checkout, 'commit', '-m', 'Conflict')
  await expect(spawn('one')).rejects.toMatchObject(refusal('jj conflicts'))
})

test('a large file merges into a sparse, linked worktree of a shallow clone', async () => {
  const { root, checkout, environment, machine, filesOf, git, commit, merge } = setUp({
    'src/a': 'a',
    'far/b': 'b',
  })
  commit(checkout, { 'src/a': 'later' })
  const [clone, linked] = [join(root, 'clone'), join(root, 'linked')]
  const identity = ['-c', 'user.name=Name', '-c', 'user.email=user@example.com']
  git(root, 'clone', ...identity, '--depth=1', '--no-local', checkout, clone)
  git(clone, 'worktree', 'add', '-b', 'side', linked)
  git(linked, 'sparse-checkout', 'set', 'src')
  const origin = await findOrigin(environment, join(linked, 'src'), undefined)
  expect(origin).toMatchObject({ checkout: linked, branch: 'side' })
  const workspace = machine.locate('one', linked)
  await filesOf(workspace).create(origin, { withChanges: true })
  const large = randomBytes(8 * 1024 * 1024)
  write(workspace.path, { 'src/large': large, 'far/b': 'edited' })

  expect(paths(await merge(workspace, 'side'))).toEqual(['far/b', 'src/large'])
  expect(readFileSync(join(linked, 'src/large')).equals(large)).toBe(true)
  expect(read(linked, 'far/b')).toBeUndefined()
  expect(git(linked, 'status', '--short')).toBe('')
})

test('what a colony would get wrong is refused by name', async () => {
  const { root, checkout, environment, git, jj } = setUp({
    '.gitattributes': 'key filter=git-crypt\n',
    key: 'k',
    'src/a': 'a',
  })
  git(checkout, 'config', 'uploadpack.allowFilter', 'true')
  git(root, 'clone', '--no-local', '--filter=blob:none', checkout, 'partial')
  git(root, 'clone', '--bare', checkout, 'bare')
  jj(root, 'git', 'init', '--no-colocate', 'jj')
  jj(join(root, 'jj'), 'workspace', 'add', '../second')
  git(checkout, 'config', 'filter.unused.clean', 'cat')
  await findOrigin(environment, checkout, undefined)
  git(checkout, 'config', 'filter.git-crypt.smudge', 'cat')
  for (const [dir, name] of [
    [join(checkout, 'src'), 'key through the git filter "git-crypt"'],
    [join(root, 'partial'), 'partial clone'],
    [join(root, 'bare'), 'bare repository'],
    [join(root, 'second'), 'secondary jj workspace'],
  ] as const) {
    await expect(findOrigin(environment, dir, undefined)).rejects.toMatchObject(refusal(name))
  }
})

test("LFS content is pushed too, and markers that were the project's own are no obstacle", async () => {
  const project = makeProject({ 'sample.txt': '<<<<<<< a\n=======\n>>>>>>> b\n<<<<<<< c\n' })
  project.git(project.checkout, 'lfs', 'install', '--local')
  project.commit(project.checkout, { '.gitattributes': '*.bin filter=lfs -text\n' })
  const { bare, send } = withRemote(project)
  const workspace = await project.spawn('one')
  write(workspace.path, { 'big.bin': 'content', 'sample.txt': '<<<<<<< a\n=======\n>>>>>>> b\n' })
  await send(workspace)
  const id = /sha256:(\w+)/.exec(project.git(bare, 'show', 'b:big.bin'))[1]
  expect(readdirSync(join(bare, 'lfs/objects', id.slice(0, 2), id.slice(2, 4)))).toEqual([id])
})
