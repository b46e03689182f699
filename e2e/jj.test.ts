import { expect, test } from 'vitest'
import { startWorld } from './kit/world.ts'

const config = '[colony]\nname = "app"\n[pool]\nsize = 0\n'
const template =
  'separate(" ", change_id, if(immutable, "="), if(divergent, "divergent"), description.first_line()) ++ "\\n"'

test('jj shows the stack of a colony after each operation, with the ids that commits gives', async () => {
  await using world = await startWorld()
  const { home } = world
  // The user has a jj of their own, and a checkout that uses it.
  world.write(home, { 'bin/jj': '#!/bin/sh\necho "Not the jj of the colony"' })
  await world.output(['chmod', '+x', `${home}/bin/jj`])
  const repo = await world.repository({ 'colony.toml': config, 'a.txt': 'a\n' })
  await world.output([`${world.env.COLONY_TOOLS ?? ''}/bin/jj`, 'git', 'init', '--colocate'], {
    cwd: repo,
  })
  await world.git(repo, 'tag', '-a', 'v1', '-m', 'First')
  await world.git(repo, 'update-ref', 'refs/remotes/origin/main', 'HEAD')
  world.env.PATH = `${home}/bin:${world.env.PATH ?? ''}`
  await world.spawn('one', repo)
  const { api } = world

  const sh = async (name: string, script: string, ...args: string[]) => {
    const { exitCode, stdout, stderr } = await world.sh(name, `set -e; ${script}`, ...args)
    expect(exitCode, stderr).toBe(0)
    return stdout
  }
  /** Checks the log below `@` and the edits in it. Gives the ids of `@` and the own commits. */
  const shows = async (name: string, log: string[], edits: string) => {
    const shown = await sh(name, 'jj log --no-graph -T "$1"; echo ---; jj diff --summary', template)
    const [lines = [], files = []] = shown.split('---').map((part) => part.trim().split('\n'))
    expect(lines.map((line) => line.slice(33))).toEqual(['', ...log])
    expect(files.join(', ')).toBe(edits)
    const ids = lines.filter((line) => !line.includes(' = ')).map((line) => line.slice(0, 32))
    const commits = await api.call('commits', { name })
    expect(commits.map(({ changeId }) => changeId).reverse()).toEqual(ids.slice(1))
    return ids
  }

  await sh(
    'one',
    'echo b > b; git add b; git commit -qm B; echo c > c; jj commit -m C; echo edit > a.txt',
  )
  const ids = await shows('one', ['C', 'B', '= Start'], 'M a.txt')
  expect(await world.json('commits', 'one')).toMatchObject([
    { changeId: ids[2] },
    { changeId: ids[1] },
  ])

  await world.commit(repo, 'Mine', { mine: '' })
  const { checkpoint } = await api.call('sync', { name: 'one' })
  expect(await shows('one', ['C', 'B', '= Mine'], 'M a.txt')).toEqual(ids)
  expect(await sh('one', 'jj diff -s --from "v1 & main@origin" --to main')).toBe('A mine')
  const { undo } = await api.call('rewind', { name: 'one', checkpoint: checkpoint ?? '' })
  expect(await sh('one', 'jj log --no-graph -r @--- -T description')).toBe('Start')
  await api.call('rewind', { name: 'one', checkpoint: undo })
  expect(await shows('one', ['C', 'B', '= Mine'], 'M a.txt')).toEqual(ids)

  // A write in one colony reaches no other.
  await api.call('fork', { name: 'one', newName: 'two', wait: true })
  await sh('two', 'jj squash -r @- -m BC')
  expect(await shows('two', ['BC', '= Mine'], 'M a.txt')).not.toContain(ids[0])
  await api.call('remove', { name: 'one' })
  await api.call('restore', { name: 'one' })
  expect(await shows('one', ['C', 'B', '= Mine'], 'M a.txt')).toEqual(ids)

  await api.call('spawn', { repo, name: 'child', on: 'two', wait: true })
  await sh('child', 'echo d > d; jj commit -m D')
  expect(await sh('child', 'jj log --no-graph -r "mutable()" -T description')).toBe('D')

  await api.call('merge', { name: 'one', message: 'Landed' })
  expect(await shows('one', ['= Landed'], '')).toEqual(ids.slice(0, 1))
  await api.call('unmerge', { name: 'one' })
  expect(await shows('one', ['C', 'B', '= Mine'], 'M a.txt')).toEqual(ids)

  expect(await sh('one', 'bash -lc "jj diff --summary"')).toBe('M a.txt')

  // jj passes over a name that it cannot read, and nothing else minds it.
  await sh('one', 'echo x > "$(printf "caf\\351")"')
  expect((await api.call('diff', { name: 'one' })).files).toHaveLength(4)
  await api.call('merge', { name: 'one', message: 'Odd' })
  await world.spawn('later', repo)
  await sh('later', 'cat caf*; echo later > a.txt')
  await shows('later', ['= Odd'], 'M a.txt')
  await api.call('merge', { name: 'later' })
  expect(await world.git(repo, 'ls-files', 'caf*')).toBe('"caf\\351"')
})
