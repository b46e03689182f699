import { expect, test } from 'vitest'
import { startWorld } from './kit/world.ts'
import { until } from './kit/until.ts'

const open = `const db = new (require('node:sqlite').DatabaseSync)(process.env.COLONY_DATABASE_URL.slice(5));`
const transfers = `${open}
db.exec('pragma journal_mode = wal; create table t (n); insert into t values (0), (0)')
setInterval(() => db.exec('begin; update t set n = n + 1 where rowid = 1; update t set n = n - 1 where rowid = 2; commit'), 2)
require('node:fs').writeFileSync('writing.local', '')`
const audit = `${open} console.log(db.prepare('select count(*) || sum(n) as x from t').get().x)`
const holdLock = `const db = new (require('node:sqlite').DatabaseSync)('held.db')
db.exec('create table t (n); begin exclusive')
require('node:fs').writeFileSync('locked.local', '')
setInterval(() => db, 1e6)`

test('a fork has all that its parent has, and a sync brings it the moved target', async () => {
  await using world = await startWorld()
  await using model = await world.withClaude()
  model.on('Pick a colour', [{ text: 'I pick vermilion.' }])
  model.on('Say it again', [{ text: 'Said.' }])
  const repo = await world.repository({
    'colony.toml': `[colony]\nname = "app"\n[network]\nhost_ports = [${model.port}]\n[pool]\nsize = 0\n[setup]\ninstall = "cat yarn.lock >> installs.local"\n[services.writer]\ncommand = "node transfers.cjs"\nport = false`,
    '.gitignore': '*.local\n*.db\nnode_modules\n',
    'transfers.cjs': transfers,
    'yarn.lock': 'one\n',
    'a.txt': 'a\n',
  })
  await world.spawn('a', repo, '--prompt', 'Pick a colour')
  await world.api.call('wait', { name: 'a', for: 'idle' })
  const sh = async (name, script, ...args) => (await world.sh(name, script, ...args)).stdout
  await until('the writer writes', async () => (await sh('a', 'ls writing.local')) !== '')
  await sh('a', 'echo early > a.txt; echo "setInterval(() => {}, 1e6)" > transfers.cjs')
  const early = await world.api.call('checkpoint', { name: 'a' })
  await sh(
    'a',
    `git checkout -qb idea; echo late > a.txt; git commit -qam Idea; echo new > new.txt
    mkdir -p sub/node_modules; echo own > sub/node_modules/x; echo s > sub/s`,
  )

  await world.colony('fork', 'a', 'b', '--prompt', 'Say it again')
  await world.api.call('wait', { name: 'b', for: 'idle' })
  expect(model.heard('Say it again')).toContain('I pick vermilion.')
  expect(model.heard('Say it again')).not.toContain('<conversation>')
  expect(await world.show('b')).toMatchObject({ state: 'running', target: 'main' })
  expect(await sh('b', 'cat a.txt new.txt sub/node_modules/x installs.local')).toBe(
    'late\nnew\nown\none',
  )
  expect(await sh('b', 'git log -1 --format=%s%d; git status -s')).toBe(
    'Idea (HEAD -> idea)\n?? new.txt\n?? sub/',
  )
  expect(await world.sh('b', 'node -e "$1"', audit)).toMatchObject({ stdout: '20', stderr: '' })
  await sh('b', 'echo changed > sub/node_modules/x')
  expect(await sh('a', 'cat sub/node_modules/x')).toBe('own')

  await world.api.call('fork', { name: 'a', newName: 'c', from: early.id, wait: true })
  expect(await sh('c', 'cat a.txt new.txt sub/node_modules/x')).toBe('early\nown')
  await expect(world.api.call('fork', { name: 'a', newName: 'b' })).rejects.toMatchObject({
    code: 'name_in_use',
  })
  await expect(
    world.api.call('fork', { name: 'a', newName: 'd', from: '99' }),
  ).rejects.toMatchObject({ code: 'not_found' })

  await world.commit(repo, 'Move on', { 'a.txt': 'moved\n', 'yarn.lock': 'two\n' })
  const synced = await world.try(['sync', 'b'])
  expect(synced).toMatchObject({
    exitCode: 1,
    stdout: expect.stringContaining('a.txt: both changed it'),
  })
  expect(await sh('b', 'cat a.txt installs.local; git log -1 --format=%s')).toBe(
    '<<<<<<< main\nmoved\n=======\nlate\n>>>>>>> b\none\ntwo\nIdea',
  )
  await expect(world.api.call('sync', { name: 'b' })).rejects.toMatchObject({
    code: 'merge_conflict',
  })
  model.on('has been rebased on main', [{ text: 'On it.' }])
  await world.api.call('sync', { name: 'b', resolve: true })
  await world.api.call('wait', { name: 'b', for: 'idle' })
  expect(model.heard('has been rebased on main')).toContain('"a.txt": both changed it')

  // A locked database holds the next fork midway.
  void world.sh('a', 'node -e "$1"', holdLock).catch(() => undefined)
  await until('it is locked', async () => (await sh('a', 'ls locked.local')) !== '')
  const cutOff = world.api.call('fork', { name: 'a', newName: 'd' }).catch(() => 'cut off')
  await until('the fork has begun', () => world.show('d').catch(() => false))
  await world.crash('supervisor')
  expect(await cutOff).toBe('cut off')
  await world.colony('up')
  await expect
    .poll(async () => (await world.show('d')).failure?.message)
    .toContain('The fork was cut off')
  await world.api.call('remove', { name: 'd' })
  expect(await world.show('a')).toMatchObject({ state: 'running' })
})
