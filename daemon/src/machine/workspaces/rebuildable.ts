import { existsSync, lstatSync, readdirSync, readFileSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { execa } from 'execa'

const cacheSignature = 'Signature: 8a477f597d28d172789f06886806bc55'
const searchTimeoutMs = 60_000

/** What a package manager writes last in `node_modules`. */
const installRecords = ['.package-lock.json', '.modules.yaml', '.yarn-state.yml', '.yarn-integrity']
const virtualenvEntry =
  /^(bin|etc|include|lib|lib64|man|share|pyvenv\.cfg|CACHEDIR\.TAG|\.gitignore|\.lock)$/

/** Build folders, by the entries of which their tool always writes one. */
const buildFolders = new Map([
  ['.next', ['BUILD_ID', 'build-manifest.json', 'dev/build-manifest.json']],
  ['.nuxt', ['nuxt.d.ts']],
  ['.svelte-kit', ['generated/root.svelte', 'ambient.d.ts']],
  ['.turbo', ['cookies', 'daemon', 'turbo-build.log']],
  ['.parcel-cache', ['data.mdb']],
  ['.vite', ['deps/_metadata.json']],
  ['.gradle', ['buildOutputCleanup/cache.properties']],
])

/**
 * Whether an install or a build makes this ignored folder of `root` again. A name proves nothing,
 * and neither does an install that someone has edited since. In doubt, the answer is no.
 */
export async function isRebuildable(root: string, folder: string): Promise<boolean> {
  const dir = join(root, folder)
  const name = basename(dir)
  try {
    if (name === 'node_modules') return await isInstalledModules(root, dir)
    if (existsSync(join(dir, 'pyvenv.cfg'))) return await isVirtualenv(dir)
    if (name === '__pycache__') return readdirSync(dir).every((entry) => entry.endsWith('.pyc'))
    const isBuilt = buildFolders.get(name)?.some((entry) => existsSync(join(dir, entry)))
    return isBuilt === true || isTaggedAsCache(dir)
  } catch {
    return false
  }
}

async function isInstalledModules(root: string, dir: string): Promise<boolean> {
  const isPackage = (path: string) =>
    lstatSync(path).isSymbolicLink() || existsSync(join(path, 'package.json'))
  const hasOnlyPackages = readdirSync(dir)
    .filter((entry) => !entry.startsWith('.'))
    .flatMap((entry) => (entry.startsWith('@') ? entriesOf(join(dir, entry)) : join(dir, entry)))
    .every(isPackage)
  if (!hasOnlyPackages) return false
  // In a monorepo, the record of the install is at the top. Bun keeps none.
  for (let project = dirname(dir); project.startsWith(root); project = dirname(project)) {
    const record = newest(installRecords.map((name) => join(project, 'node_modules', name)))
    const usesBun = ['bun.lock', 'bun.lockb'].some((name) => existsSync(join(project, name)))
    if (record !== undefined || usesBun) return isUntouchedSince(record ?? dir, dir)
  }
  return false
}

async function isVirtualenv(dir: string): Promise<boolean> {
  if (!readdirSync(dir).every((entry) => virtualenvEntry.test(entry))) return false
  const records = entriesOf(join(dir, 'lib'))
    .flatMap((version) => entriesOf(join(version, 'site-packages')))
    .filter((path) => path.endsWith('.dist-info'))
    .map((path) => join(path, 'RECORD'))
  const activators = entriesOf(join(dir, 'bin')).filter((path) => /\/activate[^/]*$/i.test(path))
  const interpreters = entriesOf(join(dir, 'bin')).filter((path) => /\/python[\d.]*$/.test(path))
  const last = newest([join(dir, 'pyvenv.cfg'), ...activators, ...records])
  return interpreters.length > 0 && last !== undefined && isUntouchedSince(last, dir)
}

function isTaggedAsCache(dir: string): boolean {
  const tag = join(dir, 'CACHEDIR.TAG')
  const isFile = lstatSync(tag, { throwIfNoEntry: false })?.isFile() === true
  return isFile && readFileSync(tag, 'latin1').startsWith(cacheSignature)
}

/** Whether no file is newer than `record`, apart from those that running the project writes. */
async function isUntouchedSince(record: string, dir: string): Promise<boolean> {
  const caches = ['__pycache__', '.cache', '.vite*', '.tmp', '.bin', '.pnpm-workspace-state*']
  const skipped = caches.flatMap((name) => ['-name', name, '-prune', '-o'])
  const written = ['(', '-name', '.git', '-o', '-type', 'f', '-newer', record, ')']
  const search = [dir, '-mindepth', '1', ...skipped, ...written, '-print', '-quit']
  return (await execa('find', search, { timeout: searchTimeoutMs })).stdout === ''
}

const entriesOf = (dir: string) => readdirSync(dir).map((entry) => join(dir, entry))

function newest(paths: string[]): string | undefined {
  const timeOf = (path: string) => lstatSync(path).mtimeMs
  return paths
    .filter((path) => existsSync(path))
    .sort((one, other) => timeOf(other) - timeOf(one))[0]
}
