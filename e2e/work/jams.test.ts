import { existsSync, mkdirSync, rmSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { execaSync } from 'execa'
import { expect, onTestFinished, test } from 'vitest'
import { placesOf } from '../../daemon/src/machine/store/index.ts'
import { makeProject, read, write } from '../../daemon/src/machine/workspaces/fixtures/project.ts'
import { Git } from '../../daemon/src/shared/git/index.ts'
import { removeTree } from '../../daemon/src/shared/system/index.ts'

function putPipe(root: string, path: string): void {
  rmSync(join(root, path), { force: true })
  mkdirSync(dirname(join(root, path)), { recursive: true })
  execaSync('mkfifo', [join(root, path)])
}

test('a named pipe is named or passed over, and its colony can be removed and restored', async () => {
  const { spawn, filesOf, revive } = makeProject({ 'a.txt': 'a\n', 'package.json': '{}' })
  const fatal = ['.gitignore', 'src/deep/.gitattributes', 'package.json']
  const others = ['.git/index', '.git/HEAD', '.git/packed-refs', '.git/info/exclude', '.env']
  const tryPipe = async (path: string, at: number) => {
    const workspace = await spawn(`c${at}`)
    const files = filesOf(workspace)
    write(workspace.path, { 'src/deep/work': 'w' })
    putPipe(workspace.path, path)
    const answer = await files.diff({}).then(
      (diff) => diff.files.map((file) => file.path).join(),
      (error: unknown) => String(error),
    )
    if (fatal.includes(path) || answer !== 'src/deep/work')
      expect(answer).toContain(`${path} is a named pipe`)
    await files.retire()
    expect(await files.describeUnmerged()).toBeTruthy()
    await revive(workspace)
    expect([read(workspace.path, 'src/deep/work'), read(workspace.path, 'a.txt')]).toEqual([
      'w',
      'a\n',
    ])
    await files.retire()
    await files.drop()
  }
  await Promise.all([...fatal, ...others].map(tryPipe))
})

test('folders nested beyond the longest path can be watched, removed, restored and dropped', async () => {
  const { root, machine, spawn, filesOf, revive } = makeProject()
  onTestFinished(() => removeTree(root))
  const workspace = await spawn('one')
  const files = filesOf(workspace)
  write(workspace.path, { work: 'w' })
  execaSync('mkdir', ['-p', 'd/'.repeat(3000)], { cwd: workspace.path })
  const watch = machine.watch(workspace, () => undefined)
  onTestFinished(() => watch.reset())
  expect([...(await watch.look()).footprint.files.keys()]).toEqual(['work'])
  await files.retire()
  await revive(workspace)
  expect(read(workspace.path, 'work')).toBe('w')
  await files.retire()
  await files.drop()
  expect(existsSync(placesOf(workspace).dir)).toBe(false)
})

test('each way to run git has a time limit, and names the command and a likely cause', async () => {
  const { checkout, environment, git } = makeProject(undefined, { COLONY_GIT_TIMEOUT: '0.3' })
  write(checkout, { '.gitattributes': '* filter=stuck' })
  git(checkout, 'config', 'filter.stuck.smudge', 'sleep 600')
  const user = Git.asUser(environment, checkout)
  const args = ['checkout-index', '--temp', 'a.txt']
  const said = /git checkout-index did not end within 0.3 s/
  await Promise.all([
    expect(user.ask(args)).rejects.toMatchObject({
      code: 'timeout',
      hint: expect.stringContaining('filter'),
    }),
    expect(user.inBackground(args)).rejects.toThrow(said),
    expect(user.start(args)).resolves.toMatchObject({
      failed: true,
      stderr: expect.stringMatching(said),
    }),
  ])
})
