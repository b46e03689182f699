import { existsSync } from 'node:fs'
import { mkdir, mkdtemp, readdir, rename, rm } from 'node:fs/promises'
import { join } from 'node:path'
import { execa } from 'execa'
import { packageRoot } from '../../../daemon/src/shared/system/index.ts'

const cacheDir = join(packageRoot, 'node_modules/.cache/colony-bench')

/**
 * Unpacks a package of the machine's distribution into a folder of its own, with whatever it and
 * `extraPackages` need that the machine lacks. Nothing is installed. Call it before the first world
 * starts, which takes the network away.
 */
export async function unpackDebian(name: string, ...extraPackages: string[]): Promise<string> {
  const root = join(cacheDir, name)
  if (existsSync(root)) return root
  await mkdir(cacheDir, { recursive: true })
  const draft = await mkdtemp(join(cacheDir, 'draft-'))
  try {
    const run = execa({ cwd: draft, env: { LC_ALL: 'C' } })
    const simulate = ['install', '--simulate', '--no-install-recommends', name, ...extraPackages]
    const lacking = (await run('apt-get', simulate)).stdout.match(/(?<=^Inst )\S+/gm) ?? []
    await run('apt-get', ['download', ...new Set([name, ...lacking])])
    for (const deb of await readdir(draft)) await run('dpkg-deb', ['--extract', deb, 'root'])
    await rename(join(draft, 'root'), root)
    return root
  } finally {
    await rm(draft, { recursive: true })
  }
}

export async function findBusybox(): Promise<string> {
  const root = await unpackDebian('busybox-static')
  return join(root, existsSync(join(root, 'bin')) ? 'bin/busybox' : 'usr/bin/busybox')
}
