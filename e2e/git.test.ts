import { join } from 'node:path'
import { expect, test } from 'vitest'
import { until } from './kit/until.ts'
import { fixture, startWorld } from './kit/world.ts'

test("a colony has its own branch and the user's refs, and fetches without their login", async () => {
  await using world = await startWorld()
  const server = await world.repository(
    { 'colony.toml': '[colony]\nname = "app"\n[pool]\nsize = 1\n' },
    'server',
  )
  const [code, repo] = [join(world.home, 'code'), join(world.home, 'code/app')]
  world.write(code, { 'serve.mjs': fixture('serves-git.js') })
  await world.output(['sh', '-c', 'node serve.mjs >/dev/null 2>&1 &'], { cwd: code })
  const clone = ['git', 'clone', 'http://me:secret@127.0.0.1:8099/server', repo]
  await until('the server answers', () =>
    world.output(clone).then(
      () => true,
      () => false,
    ),
  )
  const inside = async (name: string, script: string) => {
    const { stdout, stderr } = await world.sh(name, `{ ${script}; } 2>&1`)
    return stdout + stderr
  }

  await world.spawn('first', repo)
  const [spare] = await world.spares(1)
  await world.git(repo, 'tag', '--annotate', '--message=One', 'v1')
  expect((await world.spawn('a', repo)).id).toBe(spare)
  expect(await inside('a', 'git branch --show-current; git describe')).toBe('colony/a\nv1')
  const search = 'grep -rs me:secret .git "$COLONY_ROOT_PATH" ~/.colony; env | grep secret'
  expect(await inside('a', `${search}; git remote get-url origin`)).toBe(
    'http://127.0.0.1:8099/server',
  )

  await world.api.call('fork', { name: 'a', newName: 'b', wait: true })
  expect(await inside('b', 'git branch; git rev-parse --abbrev-ref @{upstream}')).toBe(
    '* colony/b\n  main\norigin/main',
  )

  await world.crash('supervisor')
  await world.colony('up')
  await world.commit(server, 'Theirs', { 'theirs.txt': 'theirs\n' })
  expect(await inside('b', "sh -lc 'git pull --quiet' && cat theirs.txt")).toBe('theirs')
  expect(await world.git(repo, 'log', '--all', '--format=%s')).toBe('Start')
  expect(await inside('b', 'git push')).toContain('colony push')
  await world.commit(repo, 'Mine', { 'mine.txt': 'mine\n' })
  await expect.poll(() => inside('b', 'git log -1 --format=%s main')).toBe('Mine')
})
