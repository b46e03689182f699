import { z } from 'zod'
import type { PackageManager } from '../../rules/config.ts'
import { lockedManagers } from '../../rules/install.ts'
import type { Guess, GuessedService, ProjectFiles } from './guess.ts'
import { codedPort, defaultPort, namedPort, readsPortVariable, serverPort } from './servers.ts'
import { readJson } from './text.ts'

const Texts = z.record(z.string(), z.string()).catch({})
const Manifest = z.looseObject({
  scripts: Texts,
  dependencies: Texts,
  packageManager: z.string().catch(''),
})
type Manifest = z.infer<typeof Manifest>

const managers: PackageManager[] = ['npm', 'pnpm', 'yarn', 'bun']
const serverScripts = ['dev', 'develop', 'start:dev', 'serve', 'start']
const frameworks = ['express', 'fastify', 'koa', 'hono', '@hapi/hapi', 'elysia', 'next', 'polka']
/** Only a package that others install has these. */
const libraryKeys = ['bin', 'exports', 'files', 'types', 'typings', 'peerDependencies']
const runsProgram = /(^|\s)(node|nodemon|tsx|ts-node|ts-node-dev|babel-node|bun|deno)(\s|$)/
const runsChore = /\b(build|test|tests|bench|rollup|esbuild)\b(?!\/)/
const runsPackages =
  /\b(turbo|nx|lerna)\b|\s(-r|--recursive|--filter|--workspaces?)\b|\byarn workspaces?\b/

/** A monorepo without it is taken for a set of libraries, whose `dev` only runs watchers. */
export const appsFolder = 'apps'

export function readPackageJson(text: string, files: ProjectFiles): Guess {
  const manager = declaredManager(Manifest.parse(readJson(text)))
  const service = devService(files) ?? monorepoService(files)
  return {
    environment: manager && { package_manager: manager },
    services: service && [service],
  }
}

/** The first of the usual scripts that starts a server. A library's watcher is none. */
export function devService(files: ProjectFiles): GuessedService | undefined {
  const manifest = manifestOf(files)
  const script = serverScripts.find((name) => {
    const body = withScripts(manifest.scripts[name] ?? '', manifest)
    if (serverPort(body, files)) return true
    if (!runsProgram.test(body)) return false
    if (/\bserver\b/.test(body)) return true
    const isLibrary = libraryKeys.some((key) => key in manifest)
    return frameworks.some((name) => name in manifest.dependencies)
      ? !isLibrary || manifest.private === true || /\bnodemon\b/.test(body)
      : !isLibrary && !runsChore.test(body)
  })
  if (script === undefined) return undefined
  const command = `${managerOf(files)} run ${script}`
  return { name: 'web', command, port: portOf(command, files) ?? defaultPort }
}

/** It gets no `PORT`, which all its apps would fight over. Each has a preview once it listens. */
function monorepoService(files: ProjectFiles): GuessedService | undefined {
  if (!files.has(appsFolder) || !runsPackages.test(manifestOf(files).scripts.dev ?? '')) return
  return { name: 'dev', command: `${managerOf(files)} run dev`, port: null }
}

function managerOf(files: ProjectFiles): PackageManager {
  const declared = declaredManager(manifestOf(files))
  const locked = lockedManagers([...files.keys()])
  return locked.find((it) => it === declared) ?? locked[0] ?? declared ?? 'npm'
}

/** The port that a command will listen on, as far as it and the scripts that it runs tell. */
export function portOf(command: string, files: ProjectFiles): number | undefined {
  const whole = withScripts(command, manifestOf(files))
  if (readsPortVariable(command)) return namedPort(command) ?? defaultPort
  const unnamed = serverPort(whole, files) ?? codedPort(whole, files)
  return namedPort(whole) ?? (readsPortVariable(whole) ? defaultPort : unnamed)
}

/** Puts the text of each script that a command runs in the place of its name. */
function withScripts(command: string, manifest: Manifest, depth = 3): string {
  if (depth === 0) return command
  const call = /\b(?:(?:npm|pnpm|yarn|bun) (?:run )?|npm:|run-[ps] )([\w:*-]+)/g
  return command.replace(call, (whole, wanted: string) => {
    const prefix = wanted.replace(/\*+$/, '')
    const bodies = Object.entries(manifest.scripts)
      .filter(([name]) => (prefix === wanted ? name === wanted : name.startsWith(prefix)))
      .map(([, body]) => withScripts(body, manifest, depth - 1))
    return bodies.length > 0 ? `\n${bodies.join('\n')}\n` : whole
  })
}

function declaredManager({ packageManager }: Manifest): PackageManager | undefined {
  return managers.find((name) => packageManager.startsWith(`${name}@`))
}

/** A broken file is reported by `readPackageJson`, and tells the other readers nothing. */
function manifestOf(files: ProjectFiles): Manifest {
  try {
    return Manifest.parse(readJson(files.get('package.json') ?? '{}'))
  } catch {
    return { scripts: {}, dependencies: {}, packageManager: '' }
  }
}
