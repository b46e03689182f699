import { expect, test } from 'vitest'
import { makeProject, write } from '../workspaces/fixtures/project.ts'

test('a renamed branch keeps its commits, reflog and settings, packed or in mid-rebase', async () => {
  const { spawn, filesOf, git, commit } = makeProject()
  const workspace = await spawn('one')
  const { path } = workspace
  const branches = () =>
    git(path, 'branch', '--list', 'colony*', '--format=%(HEAD)%(refname:short)')
  expect(branches()).toBe('*colony/one')
  const work = commit(path, { 'a.txt': 'work\n' }, 'Work')
  git(path, 'config', 'branch.colony/one.description', 'Mine')
  git(path, 'pack-refs', '--all')

  await filesOf(workspace).nameBranch('two')
  await filesOf(workspace).nameBranch('two')
  expect(branches()).toBe('*colony/two')
  expect(git(path, 'log', '-g', '-1', '--format=%H %gs', 'colony/two')).toBe(`${work} commit: Work`)
  expect(git(path, 'config', 'branch.colony/two.description')).toBe('Mine')

  expect(() => git(path, 'rebase', '--exec', 'false', 'HEAD~')).toThrow()
  git(path, 'branch', 'colony/three/taken')
  await filesOf(workspace).nameBranch('three')
  git(path, 'rebase', '--continue')
  expect(branches()).toBe('*colony/three-2\n colony/three/taken')

  git(path, 'switch', '-c', 'side')
  write(path, { '.git/config.lock': '' })
  await expect(filesOf(workspace).nameBranch('four')).rejects.toThrow('.git/config.lock')
  git(path, '-c', 'alias.unlock=!rm .git/config.lock', 'unlock')
  await filesOf(workspace).nameBranch('four')
  expect(branches()).toBe(' colony/four\n colony/three/taken')
  expect(git(path, 'branch', '--show-current')).toBe('side')
})
