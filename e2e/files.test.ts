import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { shareWorld } from './kit/shared-world.ts'
import { users } from './kit/world.ts'

const succeeds =
  (world, name) =>
  async (script, ...args) =>
    (await world.sh(name, script, ...args)).exitCode === 0

describe.each(users)('as %s', (user) => {
  const shared = shareWorld(user)

  test('a colony writes only its own files and sees no secrets', async () => {
    const world = shared()
    const { home, layout } = world
    const secrets = ['.ssh/id_ed25519', '.aws/credentials', '.gnupg/key', '.netrc', 'session/bus']
    world.write(home, {
      ...Object.fromEntries(secrets.map((path) => [path, 'secret'])),
      'bin/tool': '#!/bin/sh\necho works',
    })
    Object.assign(world.env, {
      PATH: `${home}/bin:${world.env.PATH}`,
      XDG_RUNTIME_DIR: `${home}/session`,
      SOME_TOKEN: 'secret',
    })
    const repo = await world.repository({ 'a.txt': 'a\n' })
    const [, b] = [await world.spawn('a', repo), await world.spawn('b', repo)]
    const can = succeeds(world, 'a')

    for (const dir of [
      repo,
      '/tmp',
      '/var/tmp',
      `${home}/.npm`,
      `${home}/.cache`,
      '/run/colony/agent',
    ]) {
      expect(await can('touch "$1/new"', dir), dir).toBe(true)
    }
    expect(readdirSync(repo)).toEqual(['.git', 'a.txt'])
    expect(await succeeds(world, 'b')('test -e /tmp/new')).toBe(false)

    for (const dir of [
      home,
      '/etc',
      '/usr',
      '/run',
      b.workspace,
      '/run/colony/root',
      '/run/colony/jj',
      layout.home,
    ]) {
      expect((await world.sh('a', 'touch "$1/new"', dir)).stderr, dir).toMatch(
        /Read-only file system/,
      )
    }
    expect(
      (await world.sh('a', 'tool; cat "$1/a.txt" "$COLONY_ROOT_PATH/a.txt"', b.workspace)).stdout,
    ).toBe('works\na\na')

    for (const path of secrets)
      expect(await can('grep -q secret "$1"', join(home, path)), path).toBe(false)
    expect(await can('env | grep -q secret')).toBe(false)
    expect((await world.sh('a', 'ls -A "$1" /run', layout.home)).stdout).toBe(
      `/run:\ncolony\n\n${layout.home}:\nruntimes\nstores\nworkspaces`,
    )
  })

  test('[sandbox] opens and hides paths, but never those of Colony', async () => {
    const world = shared()
    world.write(world.home, {
      '.ssh/known_hosts': 'hosts',
      '.ssh/id': 'secret',
      'diary/day': 'secret',
    })
    const config = (sandbox) => ({ 'colony.toml': `[colony]\nname = "a"\n[sandbox]\n${sandbox}` })
    const repo = await world.repository({
      ...config(
        'read = ["~/.ssh/known_hosts", "frozen"]\nwrite = ["~/out"]\nhide = ["~/diary", ".env"]',
      ),
      'frozen/a.txt': 'a',
      '.gitignore': '.env',
      '.env': 'secret',
    })
    await world.spawn('a', repo)
    const can = succeeds(world, 'a')

    expect(
      await can('grep -q hosts ~/.ssh/known_hosts && echo made > ~/out/file && cat frozen/a.txt'),
    ).toBe(true)
    expect(readFileSync(join(world.home, 'out/file'), 'utf8')).toBe('made\n')
    expect(
      (await world.sh('a', 'cat ~/.ssh/id ~/diary/day "$COLONY_ROOT_PATH/.env" .env')).stdout,
    ).toBe('')
    expect(await can('echo b > frozen/a.txt')).toBe(false)

    world.write(repo, config('read = ["~/.colony/token"]'))
    expect((await world.try(['restart', 'a'])).stderr).toContain('cannot open ~/.colony/token')
    expect(await world.show('a')).toMatchObject({ state: 'failed', ip: null })
  })

  test("one colony's git reaches neither another colony nor the host", async () => {
    const world = shared()
    const repo = await world.repository({ 'a.txt': 'a\n' })
    await Promise.all([world.spawn('a', repo), world.spawn('b', repo)])
    // Only the host could write this.
    const mark = join(world.home, 'ran-on-host')
    const { exitCode } = await world.sh(
      'a',
      `set -e; echo stashed > a.txt; git stash -q; git branch mine; git config alias.mine status
     printf '#!/bin/sh\\ntouch "%s" 2>/dev/null; cat\\n' "$1" > /tmp/hook; chmod +x /tmp/hook
     for hook in post-index-change reference-transaction post-merge; do cp /tmp/hook .git/hooks/$hook; done
     git config filter.mine.clean .git/hooks/post-merge; git config core.fsmonitor .git/hooks/post-merge
     echo '* filter=mine' > .gitattributes; echo changed > a.txt`,
      mark,
    )
    expect(exitCode).toBe(0)

    const traces =
      'git stash list; git branch --list mine; git config alias.mine; ls .git/hooks | grep -v sample'
    expect((await world.sh('b', traces)).stdout).toBe('')
    for (const command of ['diff', 'merge', 'rm']) await world.colony(command, 'a')
    expect((await world.run(['sh', '-c', traces], { cwd: repo })).stdout).toBe('')
    expect(readFileSync(join(repo, 'a.txt'), 'utf8')).toBe('changed\n')
    expect(existsSync(mark)).toBe(false)
  })

  test('the store stays small while a large file keeps changing', async () => {
    const world = shared()
    await world.spawn('a', await world.repository({ 'a.txt': 'a\n' }))
    const storeMiB = async () =>
      parseInt((await world.run(['du', '-sm', world.layout.storesDir])).stdout)
    const change = async (script) => {
      await world.sh('a', script)
      await world.api.call('conflicts', {})
    }
    await change('head -c 6M /dev/urandom > log')
    for (let round = 0; round < 6; round++) await change('printf more >> log')
    await expect.poll(storeMiB).toBeLessThan(24)

    await change('echo short > log')
    expect((await world.try(['gc'])).stderr).toMatch(/old snapshots.*Freed [\d.]+ MiB/s)
    expect(await storeMiB()).toBeLessThan(2)
    expect(await world.sh('a', 'git add log; git commit -qm Log; git fsck')).toMatchObject({
      exitCode: 0,
    })
    expect(await world.colony('diff', 'a')).toContain('+short')
  })

  test('restore undoes rm, and gc asks before it drops unmerged work', async () => {
    const world = shared()
    const repo = await world.repository({ 'a.txt': 'a\n', 'b.txt': 'b\n', '.gitignore': '.env\n' })
    const given = await world.git(repo, 'commit-tree', '-p', 'HEAD', '-m', 'Mine', 'HEAD^{tree}')
    await world.git(repo, 'branch', 'mine', given)
    for (const name of ['work', 'landed']) await world.spawn(name, repo)
    await world.sh(
      'work',
      'echo s > b.txt; git stash; echo e > a.txt; echo k > .env; head -c 20000000 /dev/urandom > big',
    )
    const fingerprint = async () =>
      (await world.sh('work', 'sha256sum * .env; git status --short; git stash list')).stdout
    const before = await fingerprint()
    await world.colony('rm', 'work')
    expect((await world.json('restore', 'work')).state).toBe('running')
    expect(await fingerprint()).toBe(before)

    await world.sh('landed', 'git switch mine && git switch - && echo new > new.txt')
    await world.colony('merge', 'landed')
    for (const name of ['work', 'landed']) await world.colony('rm', name)
    await world.git(repo, 'branch', '-D', 'mine')
    expect(await world.json('gc', '--dry-run')).toMatchObject([
      {
        name: 'work',
        unmerged: '2 changed files, a git stash',
        bytes: expect.toSatisfy((bytes) => bytes > 20e6),
      },
      { name: 'landed', unmerged: null },
      { kind: 'store' },
    ])
    expect((await world.try(['gc'])).stderr).toMatch(/Drop the unmerged work of work\?.*Kept work/s)
    expect((await world.try(['restore', 'landed'])).stderr).toContain('No removed colony')
    await world.colony('restore', 'work')
    expect(await fingerprint()).toBe(before)

    await world.colony('rm', 'work')
    expect((await world.try(['gc'], { input: 'y\n' })).stderr).toMatch(/Freed \d+ MiB/)
    const { storesDir, coloniesDir, workspacesDir } = world.layout
    expect([storesDir, coloniesDir, workspacesDir].flatMap((dir) => readdirSync(dir))).toEqual([])
    expect((await world.spawn('again', repo)).state).toBe('running')
  })
})
