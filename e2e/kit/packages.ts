import { existsSync, globSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { packageRoot } from '../../daemon/src/shared/system/index.ts'
import type { Files, User } from './machine.ts'
import { installed } from './programs.ts'
import { startRegistry } from './registry.ts'
import { startWorld, type World } from './world.ts'

const bunPattern = '@oven/bun-linux-{x64,x64-baseline,aarch64}/bin/bun'
const pinned = {
  pnpm: 'pnpm/bin/pnpm.cjs',
  yarn: 'yarn/bin/yarn.js',
  berry: '@yarnpkg/cli-dist/bin/yarn.js',
  bun: globSync(bunPattern, { cwd: installed() }).sort().at(-1) ?? bunPattern,
}

export type Manager = 'npm' | keyof typeof pinned

/** A world with one package manager, and a registry that has the packages `left` and `right`. */
export async function startPackageWorld(manager: Manager, user: User = 'user') {
  const world = await startWorld({ user })
  const registry = await startRegistry()
  for (const name of ['left', 'right']) {
    registry.publish({ name, version: '1.0.0' }, { 'index.js': `module.exports = '${name}'\n` })
  }
  world.write(world.home, registry.homeFiles)
  if (manager !== 'npm') {
    const program = world.pathOf(installed(pinned[manager]))
    const start = manager === 'bun' ? program : `node ${program}`
    const name = manager === 'berry' ? 'yarn' : manager
    world.write(world.dir, { [`opt/bin/${name}`]: `#!/bin/sh\nexec ${start} "$@"\n` })
    // A colony has a /tmp of its own, and sees of the machine's only what is on the PATH.
    world.env.PATH = `${world.env.PATH ?? ''}:${world.pathOf(packageRoot)}`
  }
  return Object.assign(world, { registry })
}

/** A repository with the lockfile that `install` writes, and nothing else that it leaves. */
export async function lockedRepository(world: World, files: Files, install: string[]) {
  const repo = await world.repository({ 'colony.toml': '[colony]\nname = "app"\n', ...files })
  await world.output(install, { cwd: repo })
  await world.git(repo, 'add', '--', ...readdirSync(repo).filter((name) => name.includes('lock')))
  await world.git(repo, 'commit', '--quiet', '--all', '--message', 'Lock')
  await world.git(repo, 'clean', '-fdxq')
  return repo
}

export function setsOf(world: World): string[] {
  const dir = join(world.layout.dependenciesDir, 'sets')
  return existsSync(dir) ? readdirSync(dir) : []
}
