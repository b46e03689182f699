import { existsSync, realpathSync } from 'node:fs'
import { join } from 'node:path'
import semver from 'semver'
import type { Warning } from '#proto'
import type { PackageManager } from '../../contracts/machine/index.ts'
import { installCommands, type Config } from '../../shared/config/index.ts'
import { readText } from '../dependencies/index.ts'
import { readManifest, type Order } from './registry.ts'
import { managerOf, pinOf, rangesFor, type ManagerFiles } from './rules/managers.ts'
import { npmRangeFor, runsOn } from './rules/ranges.ts'
import { titles, withPackageManager, type Runtime } from './rules/toolset.ts'
import { notAvailable, type Sources } from './sources.ts'

/** The package managers that the project at `root` needs on `node`, or on the machine's Node. */
export async function provideManagers(
  config: Config,
  root: string,
  node: Runtime | undefined,
  sources: Sources,
) {
  const files = await readManagerFiles(root)
  const pinned = pinOf(files.manifest)?.name
  const named = config.environment.packageManager
  const isDefault = config.environmentDefaults.includes('packageManager')
  const asked = isDefault ? undefined : named
  const packageManager = asked ?? pinned ?? (named && sources.machine.onPath(named) ? named : null)

  // A project with an install line of its own still needs its lockfile's manager.
  const byLockfile = { ...config, setup: { ...config.setup, install: null } }
  const [line = ''] = await installCommands(withPackageManager(byLockfile, packageManager), root)
  const needed = new Set([asked, pinned, managerOf(line), managerOf(config.setup.install ?? '')])

  const runtimes = node && pinned !== 'npm' ? [await npmFor(node, sources)] : []
  for (const manager of needed) {
    if (manager) runtimes.push(await requireManager(manager, files, node, sources))
  }
  const hasYielded = line.startsWith('npm install') && config.setup.install === null
  const warnings = named && !packageManager && hasYielded ? [npmInPlaceOf(named)] : []
  return { runtimes, packageManager, warnings }
}

function npmInPlaceOf(manager: PackageManager): Warning {
  return {
    message: `Using npm in place of the template's ${titles[manager]}, which this machine lacks.`,
    hint: `To insist, set package_manager = "${manager}" under [environment] in colony.toml.`,
  }
}

async function requireManager(
  manager: PackageManager,
  files: ManagerFiles,
  node: Runtime | undefined,
  sources: Sources,
): Promise<Runtime | undefined> {
  const { machine } = sources
  const { accepted, fetched } = rangesFor(manager, files)
  if (accepted === null && (manager === 'npm' || machine.onPath(manager))) return undefined
  const own = await machine.find(manager, (found) =>
    semver.satisfies(found.version, accepted ?? '*'),
  )
  // The Node may have brought an npm of another version, which would come first.
  if (own && !(manager === 'npm' && node?.programs.npm)) return own
  const nodeVersion = node?.version ?? (await machine.usualVersion('node'))
  return obtain({ tool: manager, range: fetched, nodeVersion }, sources)
}

/** The registry's Node comes without npm. The machine's serves if it runs on that Node. */
async function npmFor({ version, programs }: Runtime, sources: Sources) {
  if (!programs.node || programs.npm) return undefined
  const program = sources.machine.onPath('npm')
  const dir = program && join(realpathSync(program), '../..')
  const manifest = dir && readManifest(dir)
  // A distribution's npm has no modules of its own, and only that distribution's Node finds them.
  const isWhole = dir && existsSync(join(dir, 'node_modules/semver'))
  if (manifest && isWhole && runsOn(manifest, version)) return undefined
  return obtain({ tool: 'npm', range: npmRangeFor(version), nodeVersion: version }, sources)
}

async function obtain(order: Order, sources: Sources): Promise<Runtime> {
  const cached = sources.registry.cached(order)
  if (cached) return cached
  const what = `${titles[order.tool]}${order.range === '*' ? '' : ` ${order.range}`}`
  await sources.note(`Fetching ${what}.`)
  return sources.registry.fetch(order).catch((cause: unknown) => {
    const hint = 'Install it, or name another version as packageManager in package.json.'
    throw notAvailable(what, cause, hint)
  })
}

async function readManagerFiles(root: string): Promise<ManagerFiles> {
  const [manifest, pnpmLock, yarnLock, yarnSettings] = await Promise.all([
    readText(root, 'package.json'),
    readText(root, 'pnpm-lock.yaml'),
    readText(root, 'yarn.lock'),
    readText(root, '.yarnrc.yml'),
  ])
  return { manifest, pnpmLock, yarnLock, yarnSettings }
}
