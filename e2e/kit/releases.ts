import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  renameSync,
  rmSync,
  symlinkSync,
} from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { execa } from 'execa'
import { packageRoot, shortHash } from '../../daemon/src/shared/system/index.ts'
import type { World } from './world.ts'

/** The release whose keeper and agent daemon have the first version of their contracts. */
const releasedCommit = '80ff761'
const installedParts = ['bin', 'dist', 'package.json', 'proto/colony.proto', 'templates']

/** Puts a built Colony in place of the one that was installed before, as npm does. */
export function install(world: World, from = packageRoot): string {
  const root = join(world.dir, 'opt/installed')
  rmSync(root, { recursive: true, force: true })
  copyParts(from, root)
  symlinkSync('../colony/node_modules', join(root, 'node_modules'))
  world.colonyCommand = ['node', join(root, 'bin/colony.js')]
  return root
}

/** Builds the release from git's history with this checkout's packages, and gives its folder. */
export async function buildReleased(): Promise<string> {
  const packages = shortHash(readFileSync(join(packageRoot, 'package-lock.json')), 12)
  const cached = join(packageRoot, 'node_modules/.cache/released', `${releasedCommit}-${packages}`)
  if (existsSync(cached)) return cached

  // Not in the cache itself: Node runs no TypeScript below node_modules.
  const source = mkdtempSync(join(tmpdir(), 'colony-released-'))
  try {
    await unpack(source)
    await build(source)
    mkdirSync(dirname(cached), { recursive: true })
    const draft = `${cached}.${process.pid}`
    copyParts(source, draft)
    if (existsSync(cached)) rmSync(draft, { recursive: true })
    else renameSync(draft, cached)
    return cached
  } finally {
    rmSync(source, { recursive: true, force: true })
  }
}

async function unpack(dir: string): Promise<void> {
  const archive = join(dir, 'source.tar')
  await execa('git', ['archive', '--output', archive, releasedCommit], { cwd: packageRoot }).catch(
    (cause: unknown) => {
      throw new Error(
        `This clone lacks the release ${releasedCommit}. If it is shallow, run: git fetch --unshallow`,
        { cause },
      )
    },
  )
  await execa('tar', ['-xf', archive], { cwd: dir })
}

async function build(dir: string): Promise<void> {
  symlinkSync(join(packageRoot, 'node_modules'), join(dir, 'node_modules'))
  await execa(process.execPath, ['scripts/build-programs.ts'], { cwd: dir }).catch(
    (cause: unknown) => {
      throw new Error(
        `The release ${releasedCommit} does not build with this checkout's packages. Keep those that it imports in devDependencies.`,
        { cause },
      )
    },
  )
}

function copyParts(from: string, to: string): void {
  for (const part of installedParts) cpSync(join(from, part), join(to, part), { recursive: true })
}
