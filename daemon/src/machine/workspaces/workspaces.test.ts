import {
  chmodSync,
  existsSync,
  mkdirSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs'
import { join } from 'node:path'
import { execa } from 'execa'
import { describe, expect, test } from 'vitest'
import { findOrigin } from '../../shared/git/origin.ts'
import { requireTool } from '../../shared/system/index.ts'
import { Store } from '../store/store.ts'
import { fingerprint, makeProject, read, write } from './fixtures/project.ts'
import { reviveWorkspace } from './retire.ts'
import { workspaceMounts } from './workspaces.ts'

describe('findOrigin', () => {
  test('finds the checkout, the commit and the branch to merge into', async () => {
    const { root, checkout, environment, git, commit } = makeProject({ 'src/a.txt': 'a\n' })
    const first = git(checkout, 'rev-parse', 'HEAD')
    git(checkout, 'branch', 'old/$(x)|é')
    const second = commit(checkout, { 'b.txt': 'b\n' })
    symlinkSync(join(checkout, 'src'), join(root, 'link'))
    const find = (from) => findOrigin(environment, join(root, 'link'), from)

    expect(await find(undefined)).toEqual({ checkout, commit: second, branch: 'main' })
    expect(await find('old/$(x)|é')).toEqual({ checkout, commit: first, branch: 'old/$(x)|é' })
    expect(await find('main~1')).toEqual({ checkout, commit: first, branch: 'main' })
    git(checkout, 'checkout', '--detach')
    expect(await find(undefined)).toMatchObject({ branch: null })
  })

  test('names what is wrong, with a next step', async () => {
    const { root, checkout, environment, git, spawn } = makeProject()
    git(root, 'init', 'empty')
    mkdirSync(join(root, 'plain'))
    for (const [dir, from, code] of [
      [join(root, 'missing'), undefined, 'not_found'],
      [join(root, 'plain'), undefined, 'not_a_repository'],
      [join(root, 'empty'), undefined, 'empty_repository'],
      [join(root, 'empty'), 'main', 'empty_repository'],
      [checkout, 'nope', 'unknown_revision'],
      [checkout, '--all', 'unknown_revision'],
      [checkout, '^main', 'unknown_revision'],
      [(await spawn('one')).path, undefined, 'unsupported'],
    ] as const) {
      const hint = expect.stringMatching(/\w/)
      await expect(findOrigin(environment, dir, from)).rejects.toMatchObject({ code, hint })
    }
  })
})

describe('create', () => {
  test('makes many at once, each with a git of its own, and only reads the checkout', async () => {
    const inherited = { GIT_DIR: '/nowhere', GIT_INDEX_FILE: '/nowhere' }
    const { checkout, git, spawn } = makeProject(undefined, inherited)
    git(checkout, 'checkout', '-b', 'fix/"odd"|é')
    write(checkout, { '.git/info/exclude': 'private\n' })
    const before = fingerprint(checkout)
    const all = await Promise.all(['one', 'two', 'three', 'one'].map((id) => spawn(id)))
    const [one, two] = all.map(({ path }) => path)

    write(one, { private: 'x', 'a.txt': 'edited\n' })
    expect(git(one, 'status', '--short')).toBe(' M a.txt')
    expect(git(one, 'branch', '--show-current')).toBe('colony/one')
    expect(git(one, 'config', 'user.name')).toBe('Test "User" Name')
    git(one, 'stash')
    expect(git(two, 'stash', 'list')).toBe('')
    expect(fingerprint(checkout)).toEqual(before)
  })

  test('hands the files that it wrote over to git, in folders that were mountable early', async () => {
    const { checkout, environment, machine, filesOf, git, commit } = makeProject({
      ...{ 'a/b': 'b', 'a.b': 'x', gone: 'x', 'é/same': 's', ignored: 'i', run: '' },
      large: 'x'.repeat(2_000_000),
    })
    chmodSync(join(checkout, 'run'), 0o755)
    symlinkSync('a/b', join(checkout, 'link'))
    commit(checkout, { '.gitignore': 'ignored\n' })
    const origin = await findOrigin(environment, checkout, undefined)
    const workspace = machine.locate('one', checkout)
    const { path } = workspace
    const inodes = () => workspaceMounts(workspace).map(({ source }) => statSync(source).ino)
    let early
    const onMountable = () => (early = inodes())
    await filesOf(workspace).create(origin, {
      withChanges: false,
      isBackground: true,
      onMountable,
    })
    expect(inodes()).toEqual(early)
    expect(git(path, 'diff-files', '--name-only')).toBe('')

    rmSync(join(path, 'gone'))
    write(path, { 'a/b': 'c', ignored: 'j', new: '' })
    expect(git(path, 'status', '--short')).toBe(' M a/b\n D gone\n M ignored\n?? new')
  })

  test('follows the branch, and leaves a finished workspace alone', async () => {
    const { checkout, commit, spawn } = makeProject()
    const one = await spawn('one')
    write(one.path, { 'work.txt': 'work' })
    commit(checkout, { 'a.txt': 'later\n' })
    expect(read((await spawn('two')).path, 'a.txt')).toBe('later\n')
    await spawn('one')
    expect([read(one.path, 'a.txt'), read(one.path, 'work.txt')]).toEqual(['a\n', 'work'])
  })

  test.each(['clone', 'fetch', 'read-tree'])(
    'starts over after a SIGKILL that follows git %s',
    async (step) => {
      const { root, checkout, environment, git, spawn } = makeProject()
      const program = requireTool('git', environment)
      const script = `'${program}' "$@" || exit\ncase " $* " in *' ${step} '*) kill -9 $PPID; esac\n`
      write(root, { 'tools/bin/git': `#!/bin/sh\n${script}` })
      chmodSync(join(root, 'tools/bin/git'), 0o755)
      const creator = join(import.meta.dirname, 'fixtures/creates-workspace.ts')
      const env = { ...environment.variables, COLONY_TOOLS: join(root, 'tools') }
      await expect(
        execa(process.execPath, [creator, 'one', checkout], { env, extendEnv: false }),
      ).rejects.toMatchObject({ signal: 'SIGKILL' })

      const { path } = await spawn('one')
      expect(read(path, 'a.txt')).toBe('a\n')
      expect(git(path, 'status', '--short')).toBe('')
    },
  )

  test('brings uncommitted work along when asked', async () => {
    const files = { 'a.txt': 'a\n', gone: 'x', swap: 'file', '.gitignore': 'ignored\n' }
    const { checkout, git, commit, spawn } = makeProject(files)
    commit(checkout, { 'b.txt': 'b\n' })
    for (const name of ['gone', 'swap']) rmSync(join(checkout, name))
    write(checkout, { 'a.txt': 'edited\n', 'new/*.txt': 'new', 'swap/in': 'x', ignored: 'x' })
    const before = fingerprint(checkout)

    const { path } = await spawn('one', { withChanges: true })
    expect(fingerprint(checkout)).toEqual(before)
    expect(git(path, 'status', '-suall')).toBe(git(checkout, 'status', '-suall'))
    expect([read(path, 'a.txt'), read(path, 'ignored')]).toEqual(['edited\n', undefined])
    await expect(spawn('two', { withChanges: true, from: 'HEAD~' })).rejects.toMatchObject({
      code: 'invalid_request',
    })
  })

  test('takes file names that are not UTF-8', async () => {
    const { checkout, git, commit, spawn } = makeProject()
    const folder = Buffer.concat([Buffer.from(`${checkout}/caf`), Buffer.of(0xe9)])
    mkdirSync(folder)
    writeFileSync(Buffer.concat([folder, Buffer.from('/.gitattributes')]), '* text')
    commit(checkout, {})
    const { path } = await spawn('one')
    expect(git(path, 'ls-files')).toBe(git(checkout, 'ls-files'))
    expect(git(path, 'status', '--short')).toBe('')
  })

  test('works from a shallow clone', async () => {
    const { root, checkout, environment, machine, filesOf, git, commit } = makeProject()
    commit(checkout, { 'b.txt': 'b\n' }, 'Second')
    git(root, 'clone', '--depth=1', `file://${checkout}`, 'shallow')
    const origin = await findOrigin(environment, join(root, 'shallow'), undefined)
    const workspace = machine.locate('one', origin.checkout)
    await filesOf(workspace).create(origin, { withChanges: false })
    expect(git(workspace.path, 'log', '--format=%s')).toBe('Second')
  })
})

describe('retire', () => {
  test('frees what can be rebuilt, and revive brings all the work back', async () => {
    const files = { 'a.txt': 'a\n', 'src/same': 's', gone: 'x', '.gitignore': 'node_modules\n.env' }
    const { filesOf, revive, git, commit, spawn } = makeProject(files)
    const workspace = await spawn('one')
    const { path } = workspace
    git(path, 'checkout', '-b', 'side')
    commit(path, { 'committed.txt': 'c' }, 'By the agent')
    write(path, { 'a.txt': 'stashed\n' })
    git(path, 'stash')
    rmSync(join(path, 'gone'))
    const large = 'x'.repeat(3_000_000)
    write(path, {
      'a.txt': 'edited\n',
      large,
      '.env': 'KEY=1',
      'src/node_modules/x/package.json': '',
    })
    write(path, { 'src/node_modules/.package-lock.json': '' })
    const status = git(path, 'status', '--short', '--branch')

    await filesOf(workspace).retire()
    await filesOf(workspace).retire()
    expect(existsSync(path)).toBe(false)
    expect(fingerprint(workspace.store).join()).not.toMatch(/node_modules|src\/same/)

    await revive(workspace)
    await revive(workspace)
    expect(git(path, 'status', '--short', '--branch')).toBe(status)
    expect(git(path, 'log', '-1', '--format=%s')).toBe('By the agent')
    expect(git(path, 'show', 'stash:a.txt')).toBe('stashed')
    expect([read(path, '.env'), read(path, 'src/same')]).toEqual(['KEY=1', 's'])
    expect(read(path, 'large')).toHaveLength(large.length)
  })

  test('copes with a workspace that was never or half made', async () => {
    const { checkout, environment, machine, filesOf } = makeProject()
    const workspace = machine.locate('one', checkout)
    await filesOf(workspace).retire()
    const origin = { checkout, commit: 'f'.repeat(40), branch: 'main' }
    await expect(filesOf(workspace).create(origin, { withChanges: false })).rejects.toThrow()
    await filesOf(workspace).retire()
    await reviveWorkspace(new Store(environment, workspace), workspace)
    expect(existsSync(workspace.path)).toBe(false)
    expect(existsSync(join(workspace.store, 'workspaces/one'))).toBe(false)
  })
})
