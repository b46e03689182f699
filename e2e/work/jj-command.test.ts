import { chmodSync, existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { execa, execaSync } from 'execa'
import { expect, test } from 'vitest'
import { buildCommand } from '../../daemon/src/machine/jj/fixtures/build-command.ts'
import { makeProject, read, write } from '../../daemon/src/machine/workspaces/fixtures/project.ts'
import { requireTool } from '../../daemon/src/shared/system/index.ts'

const program = buildCommand()

async function makeColony(files?: Record<string, string>) {
  const project = makeProject(files)
  const { environment } = project
  const { path } = await project.spawn('one')
  const settings = JSON.stringify({
    ...{ jj: requireTool('jj', environment), git: requireTool('git', environment), root: path },
    ...{
      target: 'main',
      start: project.git(path, 'rev-parse', 'HEAD'),
      lineNotes: join(project.root, 'none'),
    },
  })
  const options = { cwd: path, env: environment.variables, extendEnv: false }
  const argv = (args: string[]) => [program, settings, ...args]
  const git = (...args: string[]) => project.git(path, ...args)
  const jj = (...args: string[]) => execaSync(process.execPath, argv(args), options).stdout
  const start = (args: string[], cwd = path) =>
    execa(process.execPath, argv(args), { ...options, cwd, reject: false })
  const template =
    'separate(" ", if(immutable, "="), if(divergent, "??"), description.first_line()) ++ "|"'
  git('switch', '-c', 'work')
  git('branch', '--force', 'main')
  return {
    ...{ project, path, git, jj, start },
    commit: (changes: Record<string, string>, message: string) =>
      project.commit(path, changes, message),
    log: () => jj('log', '--no-graph', '-T', template),
    idOf: (revision: string) => jj('log', '--no-graph', '-r', revision, '-T', 'change_id'),
  }
}

test('shows the files that git status shows, and leaves git as it was', async () => {
  const { path, git, jj, start } = await makeColony({
    ...{ '.gitattributes': '*.bat text eol=crlf\n', '.gitignore': '*.log\n', 'run.bat': 'a\n' },
    ...{ 'src/gone': 'gone', tool: '' },
  })
  rmSync(join(path, 'src/gone'))
  chmodSync(join(path, 'tool'), 0o755)
  write(path, { large: 'x'.repeat(2_000_000), 'forced.log': 'f', 'other.log': 'o', private: 'p' })
  write(path, { '.git/info/exclude': 'private\n', 'run.bat': 'a\r\n' })
  git('add', '--force', 'forced.log')
  const look = () => [git('status', '-sb'), git('for-each-ref'), git('count-objects')]
  const before = look()

  const together = await Promise.all([1, 2, 3].map(() => start(['diff', '--summary'])))
  for (const { stdout } of together)
    expect(stdout).toBe('A forced.log\nA large\nD src/gone\nM tool')
  expect((await start(['status'], join(path, 'src'))).stdout).toContain('A ../large')
  expect(jj('diff', '--ignore-working-copy', '-R', '.', '-s', 'tool')).toBe('M tool')
  expect(look()).toEqual(before)
})

test('follows what git does, and @ keeps its id', async () => {
  const { path, git, jj, commit, log, idOf } = await makeColony()
  const id = idOf('@')
  commit({ b: 'b' }, 'One')
  commit({ c: 'c' }, 'Two')
  expect(log()).toBe('|Two|One|= Start|')
  git('branch', 'backup')
  git('commit', '--amend', '-m', 'Second')
  expect(log()).toBe('|Second|One|= Start|')
  expect(jj('log', '--no-graph', '-r', 'backup', '-T', 'description')).toBe('Two')
  git('reset', 'HEAD~')
  expect([log(), jj('diff', '-s')]).toEqual(['|One|= Start|', 'A c'])
  git('stash', '-u')
  git('switch', '--detach', 'main')
  expect([log(), jj('diff', '-s')]).toEqual(['|= Start|', ''])

  // A mirror that is damaged is made again.
  rmSync(join(path, '.jj/repo/op_store'), { recursive: true })
  git('switch', 'backup')
  expect([log(), idOf('@')]).toEqual(['|Two|One|= Start|', id])
  git('switch', '--orphan', 'empty')
  expect(jj('status')).toContain('no changes')
})

test('carries what jj writes over to git, and can undo it', async () => {
  const { path, git, jj, idOf } = await makeColony({ 'a.txt': 'a\n', '.gitignore': '*.log\n' })
  write(path, { 'a.txt': 'edited\n', b: 'b', 'forced.log': 'f' })
  git('add', '--force', 'forced.log')
  const id = idOf('@')
  jj('commit', '-m', 'Café', 'a.txt')
  expect(git('log', '--format=%s %an', '-1')).toBe('Café Test "User" Name')
  expect(git('status', '-sb')).toBe('## work\nA  forced.log\n?? b')
  expect(idOf('work')).toBe(id)

  jj('restore')
  expect(existsSync(join(path, 'b'))).toBe(false)
  jj('undo')
  expect(git('status', '-s')).toBe('A  forced.log\n?? b')
  jj('squash')
  expect([git('status', '-s'), git('show', 'HEAD:b')]).toEqual(['', 'b'])
  rmSync(join(path, '.jj'), { recursive: true })
  expect([git('fsck', '--no-dangling'), idOf('@-')]).toEqual(['', id])

  // The commit that became @ comes back through git.
  const head = git('rev-parse', 'HEAD')
  jj('edit', '@-')
  expect([git('log', '--format=%s'), read(path, 'b')]).toEqual(['Start', 'b'])
  git('reset', '--hard', head)
  expect(idOf('@')).not.toBe(id)
})

test('refuses what git cannot hold, and says what to do instead', async () => {
  const { project, path, git, commit, log, start } = await makeColony()
  write(project.root, { 'user/.config/jj/config.toml': 'aliases.mark = ["bookmark", "create"]' })
  commit({ 'a.txt': 'one\n' }, 'One')
  commit({ 'a.txt': 'two\n' }, 'Two')
  write(path, { b: 'b' })
  const before = git('rev-parse', 'HEAD')
  for (const [args, hint] of [
    ['new main', 'jj squash --into'],
    ['abandon @--', 'git rebase'],
    ['describe main -m x', 'immutable'],
    ['describe main -m x --ignore-immutable', 'Nothing was changed'],
    ['git push', 'colony push'],
    ['b create x', 'git branch'],
    ['mark x -r @-', 'git branch'],
    ['undo', 'git reflog'],
  ] as const) {
    const { exitCode, stderr } = await start(args.split(' '))
    expect({ args, exitCode, stderr }).toEqual({
      args,
      exitCode: 1,
      stderr: expect.stringContaining(hint),
    })
  }
  expect([git('rev-parse', 'HEAD'), git('status', '-s')]).toEqual([before, '?? b'])
  expect(log()).toBe('|Two|One|= Start|')
})

test('passes over names that are not UTF-8, and leaves other repositories to jj', async () => {
  const { path, jj, commit, start } = await makeColony()
  writeFileSync(Buffer.concat([Buffer.from(`${path}/caf`), Buffer.of(0xe9)]), '')
  commit({ b: 'b' }, 'One')
  write(path, { c: 'c' })
  expect(jj('diff', '-s', '--from', 'main')).toBe('A b\nA c')
  expect((await start(['commit', '-m', 'Two'])).stderr).toContain('not UTF-8')

  const other = join(path, 'other')
  mkdirSync(other)
  await start(['git', 'init'], other)
  expect((await start(['root'], other)).stdout).toBe(other)
})
