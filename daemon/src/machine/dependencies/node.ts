import { dirname, join } from 'node:path'
import { z } from 'zod'
import { matching, readText } from './project-files.ts'
import { isPlainCommand, type Recipe } from './rules/recipe.ts'

const lockfiles: Record<string, string[]> = {
  npm: ['package-lock.json', 'npm-shrinkwrap.json'],
  pnpm: ['pnpm-lock.yaml'],
  yarn: ['yarn.lock'],
  bun: ['bun.lock', 'bun.lockb'],
}
const settingsFiles = ['.npmrc', '.yarnrc', '.yarnrc.yml', 'bunfig.toml', 'pnpm-workspace.yaml']
const otherInputs = [
  ...['.pnpmfile.cjs', '.pnpmfile.mjs', '.nvmrc', '.node-version'],
  ...['~/.npmrc', '~/.yarnrc', '~/.yarnrc.yml', '~/.bunfig.toml', '~/.config/pnpm/rc'],
  '~/.volta/tools/user/platform.json',
]
/** Prisma's client generates itself from the project's schema when it is installed. */
const inputPatterns = ['patches/**', '.yarn/{patches,plugins,releases}/**']
const packagePatterns = ['*.prisma', 'prisma/**/*.prisma', '.npmrc', 'binding.gyp']
const berryOutputs = [
  ...['.pnp.cjs', '.pnp.data.json', '.pnp.loader.mjs'],
  ...['.yarn/cache', '.yarn/unplugged', '.yarn/install-state.gz'],
]
const lifecycleScript = /^((pre|post)?(install|prepare)|prepublish)$/

/** What runs the scripts that `--ignore-scripts` left out. Yarn and Bun have no such command. */
const pendingScripts: Record<string, string> = {
  npm: 'npm rebuild && npm run --if-present prepublish && npm run --if-present prepare',
  pnpm: 'pnpm rebuild --recursive --pending',
}

const Patterns = z.array(z.string())
const Manifest = z.object({
  scripts: z.record(z.string(), z.unknown()).default({}),
  workspaces: z
    .union([Patterns, z.object({ packages: Patterns.default([]) }).transform((w) => w.packages)])
    .default([]),
})

export async function nodeRecipe(root: string, line: string): Promise<Recipe> {
  const [manager = ''] = line.split(' ')
  const isBerry = /^__metadata:/m.test(await readText(root, 'yarn.lock'))
  const berry = isBerry ? berryOutputs : []
  // For root, pnpm points a script's TMPDIR at its package, and Node's tools leave their cache there.
  const caches = manager === 'pnpm' ? ['node-compile-cache/'] : []
  const alone = { line, excludes: ['node_modules/', ...caches, ...berry.map((path) => `/${path}`)] }
  const locks = await matching(root, lockfiles[manager] ?? [])
  if (!isPlainCommand(line) || locks.length === 0) return { ...alone, sharing: null }

  const manifests = await findManifests(root)
  const folders = manifests.map((path) => dirname(path))
  const read = (paths: string[]) => Promise.all(paths.map((path) => readText(root, path)))
  const [texts, settings] = await Promise.all([read(manifests), read(settingsFiles)])
  const declared = [...texts, ...settings].join('\n')
  const beside = folders.flatMap((dir) => packagePatterns.map((pattern) => join(dir, pattern)))
  const found = await matching(root, [...inputPatterns, ...beside])
  const hasScripts =
    found.some((path) => path.endsWith('binding.gyp')) ||
    texts.some((text) => Object.keys(parse(text).scripts).some((s) => lifecycleScript.test(s)))
  const perColony =
    hasScripts && !line.includes('--ignore-scripts') ? pendingScripts[manager] : null
  const scriptsMayBeOff = /ignore-?scripts/i.test(settings.join())
  if (perColony === undefined || (perColony && scriptsMayBeOff) || readsSources(declared)) {
    return { ...alone, sharing: null }
  }

  const named = declared.match(/(?<=["'\s:#])[\w@./+-]+\.(patch|diff|tgz|tar\.gz)\b/g) ?? []
  return {
    ...alone,
    sharing: {
      kind: 'node',
      line: perColony ? `${line} --ignore-scripts` : line,
      perColony,
      tools: ['node', manager],
      inputs: [
        ...[...locks, ...manifests, ...settingsFiles, ...otherInputs, ...found],
        ...folders.flatMap((dir) => named.map((path) => join(dir, path))),
      ],
      outputs: [...folders.map((dir) => join(dir, 'node_modules')), ...berry],
    },
  }
}

/** Local folders are copied or built by the install, unlike the packages of a monorepo. */
function readsSources(declared: string): boolean {
  const localFolder = /["' ](?:file|link|portal|exec):(?![^"'\s]*\.(?:tgz|tar\.gz)["'\s])/
  return localFolder.test(declared) || /"injected"|inject-?workspace|pnpm:devPre/i.test(declared)
}

async function findManifests(root: string): Promise<string[]> {
  const { workspaces } = parse(await readText(root, 'package.json'))
  // pnpm's lockfile names every package of the monorepo, as the keys of `importers`.
  const lockfile = await readText(root, 'pnpm-lock.yaml')
  const importers = /^importers:\n(?:(?: .*)?\n)*/m.exec(lockfile)?.[0] ?? ''
  const locked = [...importers.matchAll(/^ {2}'?([^\s'].*?)'?:/gm)].flatMap(([, dir]) => dir ?? [])
  const listed = (await readText(root, 'pnpm-workspace.yaml')).match(/(?<=- ["']?)[\w*./@-]+/g)
  const patterns = ['.', ...workspaces, ...locked, ...(listed ?? [])]
    .filter((pattern) => !pattern.startsWith('!'))
    .map((pattern) => join(pattern, 'package.json'))
  return matching(root, patterns)
}

/** A broken manifest is for the package manager to report. */
function parse(text: string): z.infer<typeof Manifest> {
  try {
    return Manifest.parse(JSON.parse(text.trim()))
  } catch {
    return Manifest.parse({})
  }
}
