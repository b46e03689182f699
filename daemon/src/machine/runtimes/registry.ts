import { chmod, mkdir, readdir } from 'node:fs/promises'
import { join } from 'node:path'
import { execa } from 'execa'
import semver from 'semver'
import { z } from 'zod'
import { ColonyError } from '#proto'
import type { PackageManager } from '../../contracts/machine/index.ts'
import {
  findProgram,
  readOrEmpty,
  searchPath,
  type Environment,
} from '../../shared/system/index.ts'
import type { Cache } from './cache.ts'
import { isBerry } from './rules/managers.ts'
import { newestFitting } from './rules/ranges.ts'
import { titles, type Runtime } from './rules/toolset.ts'

type Published = 'node' | PackageManager

export interface Order {
  tool: Published
  range: string
  /** The Node that it must run on. */
  nodeVersion?: string
}

const Manifest = z.object({
  version: z.string(),
  engines: z.object({ node: z.string().optional() }).optional().catch(undefined),
  bin: z.record(z.string(), z.string()).catch({}),
})
type Manifest = z.infer<typeof Manifest>

/** npm prints one match alone, and only the version of those that have no `engines`. */
const Listed = z.union([Manifest, z.string().transform((version) => ({ version }))])
const Listing = z.union([z.array(Listed), Listed.transform((one) => [one])])

/** Node and the package managers, as the npm registry publishes them. */
export class Registry {
  readonly #environment: Environment
  readonly #cache: Cache

  constructor(environment: Environment, cache: Cache) {
    this.#environment = environment
    this.#cache = cache
  }

  cached({ tool, range, nodeVersion }: Order): Runtime | undefined {
    const all = this.#cache.list(`${tool}-`).flatMap((dir) => {
      const manifest = readManifest(dir)
      return manifest ? { ...manifest, dir } : []
    })
    const found = newestFitting(all, range, nodeVersion)
    return found && runtimeAt(tool, found.dir)
  }

  async fetch(order: Order): Promise<Runtime> {
    const { tool } = order
    const dir = await this.#cache.once(JSON.stringify(order), async () => {
      const version = await this.#choose(order)
      const spec = `${packageOf(order)}@${version}`
      return this.#cache.ensure(`${tool}-${version}`, (draft) => this.#unpack(tool, spec, draft))
    })
    return runtimeAt(tool, dir)
  }

  async #choose(order: Order): Promise<string> {
    const { tool, range, nodeVersion } = order
    // To npm, * means the tag `latest`, and what is no range may mean a folder or an address.
    const versions = range === '*' ? '>=0.0.1' : semver.validRange(range)
    if (versions === null) throw new Error('That is not a version.')
    const view = ['view', `${packageOf(order)}@${versions}`, 'version', 'engines']
    const json = await this.#cache.inDraft((draft) => this.#npm(view, draft))
    const releases = json ? Listing.parse(JSON.parse(json)) : []
    const release = newestFitting(releases, range, nodeVersion)
    if (release) return release.version
    throw new Error(
      releases.length > 0 && nodeVersion
        ? `No such ${titles[tool]} runs on Node ${nodeVersion}.`
        : `The npm registry has no such version of ${packageOf(order)}.`,
    )
  }

  async #unpack(tool: Published, spec: string, draft: string): Promise<string> {
    // npm checks the tarball against the registry's digest.
    await this.#npm(['pack', spec, '--ignore-scripts'], draft)
    const tarball = (await readdir(draft)).find((name) => name.endsWith('.tgz'))
    if (!tarball) throw new Error(`The npm registry has no file for ${spec}.`)
    const dir = join(draft, 'package')
    await mkdir(dir)
    const flags = ['--no-same-owner', '--strip-components=1']
    await execa('tar', ['-xzf', join(draft, tarball), ...flags], { cwd: dir })
    for (const path of Object.values(runtimeAt(tool, dir).programs)) await chmod(path, 0o755)
    return dir
  }

  /** The user's npm knows their registry, proxy and certificates. Empty for what is not found. */
  async #npm(args: string[], draft: string): Promise<string> {
    const npm = findProgram('npm', searchPath(this.#environment))
    if (!npm) throw new Error('Fetching it takes npm, which is not installed.')
    // Colonies can write to the usual cache, and so could plant a runtime for the others.
    const flags = ['--json', `--cache=${join(draft, 'cache')}`, '--no-update-notifier']
    const retries = ['--fetch-retries=1', '--fetch-retry-mintimeout=500']
    const { failed, stdout, stderr } = await execa(npm, [...args, ...flags, ...retries], {
      cwd: draft,
      env: this.#environment.variables,
      extendEnv: false,
      stdin: 'ignore',
      reject: false,
    })
    if (!failed) return stdout
    if (stdout.includes('"E404"')) return ''
    const lines = stderr.split('\n').filter((line) => /^npm (error|ERR!) \S/.test(line))
    const reason =
      lines
        .slice(0, 3)
        .join(' ')
        .replace(/npm (error|ERR!) /g, '') || stderr.trim()
    throw new ColonyError('unavailable', `npm says: ${reason}`, {
      hint: 'Check that your npm reaches its registry (npm ping), then start the colony again.',
    })
  }
}

export function readManifest(dir: string): Manifest | undefined {
  try {
    return Manifest.parse(JSON.parse(readOrEmpty(join(dir, 'package.json'))))
  } catch {
    return undefined
  }
}

function packageOf({ tool, range }: Order): string {
  if (tool === 'node') return `node-linux-${process.arch}`
  if (tool === 'yarn' && isBerry(range)) return '@yarnpkg/cli-dist'
  if (tool !== 'bun') return tool
  if (process.arch === 'arm64') return '@oven/bun-linux-aarch64'
  return `@oven/bun-linux-x64${readOrEmpty('/proc/cpuinfo').includes('avx2') ? '' : '-baseline'}`
}

function runtimeAt(tool: Published, dir: string): Runtime {
  const manifest = readManifest(dir)
  if (!manifest) throw new Error('Its package has no package.json.')
  const native: Partial<Record<Published, Manifest['bin']>> = {
    node: { node: 'bin/node' },
    bun: { bun: 'bin/bun', bunx: 'bin/bun' },
  }
  const programs = Object.entries(native[tool] ?? manifest.bin).map(
    ([name, path]) => [name, join(dir, path)] as const,
  )
  return { version: manifest.version.replace(/^v/, ''), programs: Object.fromEntries(programs) }
}
