import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test, vi } from 'vitest'
import { makeProject, write } from '../workspaces/fixtures/project.ts'

/** How many more files may be renamed or deleted. After that, all fails, as if the process had gone. */
const life = vi.hoisted(() => ({ steps: Infinity }))

vi.mock('node:fs/promises', async (original) => {
  const fs = await original()
  const mortal =
    (call) =>
    (...args) =>
      life.steps-- > 0 ? call(...args) : Promise.reject(new Error('Killed.'))
  return { ...fs, rename: mortal(fs.rename), rm: mortal(fs.rm), unlink: mortal(fs.unlink) }
})

test('a prune that is killed at any step loses nothing, and a later one finishes it', async () => {
  const { spawn, machine, filesOf, git } = makeProject()
  const workspace = await spawn('one')
  const files = filesOf(workspace)
  const gitDir = join(workspace.store, 'git')
  const prune = () => machine.cleanup.prune(workspace.store, [])
  const save = async (data) => {
    write(workspace.path, { data })
    return (await files.snapshot()).tree
  }
  await save('packed')
  await files.checkpoint('In an earlier pack')
  await prune()
  const garbage = await save('garbage')
  await save('loose')
  await files.checkpoint('Loose')
  for (const data of ['packed', 'loose', 'packed']) await save(data)

  let kills = 0
  for (let isDone = false; !isDone;) {
    life.steps = kills
    isDone = await prune().then(
      () => true,
      (error: unknown) => {
        expect(error).toHaveProperty('message', 'Killed.')
        kills++
        return false
      },
    )
    life.steps = Infinity
    git(gitDir, 'rev-list', '--objects', '--all')
  }
  expect(kills).toBeGreaterThan(6)
  expect(() => git(gitDir, 'cat-file', '-e', garbage)).toThrow()
  expect(git(gitDir, 'count-objects', '-v')).toMatch(/^count: 0\n[^]*packs: 1\n[^]*garbage: 0\n/)
  expect(readdirSync(gitDir)).not.toContain('repacking')
  git(workspace.path, 'fsck', '--full')
})
