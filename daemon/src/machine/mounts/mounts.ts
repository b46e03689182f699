import { existsSync, mkdirSync } from 'node:fs'
import { dirname, join, relative } from 'node:path'
import type { Config } from '../../shared/config/index.ts'
import {
  isWithin,
  layoutOf,
  readOrEmpty,
  searchPath,
  type Environment,
  type Mount,
} from '../../shared/system/index.ts'
import { adjustments } from './adjustments.ts'
import type { ColonyDirs } from './dirs.ts'
import { gitFoldersWithLogins } from './git-logins.ts'
import { expandHome, hide, realPathOr, show } from './paths.ts'
import {
  cachesByLockfile,
  certificateVariables,
  inside,
  packageCaches,
  privateDirs,
  secrets,
  socketVariables,
} from './rules/places.ts'

interface MountPlan {
  dirs: ColonyDirs
  workspace: { checkout: string; path: string }
  asked: Config['sandbox']
  packageManager: string | undefined
  /** What the workspace and the agents need. These show wherever they are. */
  required: readonly Mount[]
}

/** How a colony's view of the files differs from the host's, which it otherwise sees read-only. */
export function planMounts(
  { dirs, workspace, asked, packageManager, required }: MountPlan,
  environment: Environment,
): Mount[] {
  const { checkout } = workspace
  const layout = layoutOf(environment.home)
  const own = isWithin(layout.runDir, layout.home) ? [layout.home] : [layout.home, layout.runDir]
  const hidden = [
    ...own,
    ...secrets,
    ...sessionSockets(environment),
    ...gitFoldersWithLogins(checkout),
  ]
  const onHost = [
    ...neededUnderPrivateDirs(environment).map((path) => show('read', path)),
    ...writableCaches(checkout, packageManager, environment).map((path) => show('write', path)),
    ...existing(hidden, environment).map(hide),
    ...existing([layout.workspacesDir, layout.runtimesDir], environment).map((path) =>
      show('read', path),
    ),
  ]
  const mounts: Mount[] = [
    hide('/run'),
    { kind: 'write', source: dirs.tmp, target: '/tmp' },
    ...(existsSync('/var/tmp') ? [show('write', dirs.tmp, '/var/tmp')] : []),
    show('write', dirs.data, inside.data),
    show('read', dirs.hosts, '/etc/hosts'),
    show('read', dirs.resolvConf, realPathOr('/etc/resolv.conf')),
    ...existing(['/etc/profile'], environment).map((path) => show('read', dirs.profile, path)),
    show('read', checkout, inside.checkout),
    ...onHost.flatMap((mount) => aroundCheckout(mount, checkout)),
    ...required,
    ...adjustments(asked, workspace, environment),
  ]
  // The more exact path wins, so opening ~ leaves ~/.ssh hidden.
  const depth = (mount: Mount) => mount.target.split('/').length
  return mounts.toSorted((a, b) => depth(a) - depth(b))
}

/** The workspace covers the checkout, but a secret in there must not show in the view of it. */
function aroundCheckout(mount: Mount, checkout: string): Mount[] {
  if (!isWithin(mount.target, checkout)) return [mount]
  if (mount.kind !== 'hide' || mount.target === checkout) return []
  return [{ ...mount, target: join(inside.checkout, relative(checkout, mount.target)) }]
}

function neededUnderPrivateDirs(environment: Environment): string[] {
  const { userHome, toolsDir, variables } = environment
  const certificates = certificateVariables.flatMap((name) => variables[name] ?? [])
  // A bin folder's programs lean on their neighbours, as npm does on ../lib.
  const programs = searchPath(environment).flatMap((dir) => [dir, join(dir, '../lib')])
  // Colony's own Node runs the bridge to an agent's tools.
  const node = programs.includes(dirname(process.execPath)) ? [] : [process.execPath]
  return [userHome, toolsDir, '/run/current-system', ...programs, ...node, ...certificates].filter(
    (path) => privateDirs.some((dir) => path.startsWith(`${dir}/`)) && existsSync(path),
  )
}

function writableCaches(
  checkout: string,
  packageManager: string | undefined,
  environment: Environment,
): string[] {
  // The workspace may not have its files yet.
  const pinned = /"packageManager"\s*:\s*"(\w+)@/.exec(readOrEmpty(join(checkout, 'package.json')))
  const isNamed = (lockfile: string) =>
    [packageManager, pinned?.[1]].includes(lockfile.split(/\W/)[0])
  const needed = Object.entries(cachesByLockfile).flatMap(([lockfile, caches]) =>
    isNamed(lockfile) || existsSync(join(checkout, lockfile)) ? caches : [],
  )
  for (const cache of [...packageCaches.slice(0, 2), ...needed]) {
    try {
      mkdirSync(expandHome(cache, environment), { recursive: true })
    } catch {
      // It is there already, or the user's home is not writable on the host either.
    }
  }
  return existing(packageCaches, environment)
}

function sessionSockets({ variables }: Environment): string[] {
  return socketVariables.flatMap(
    (name) => /^(?:unix:(?:path=|\/\/))?(\/[^,;]+)/.exec(variables[name] ?? '')?.[1] ?? [],
  )
}

function existing(paths: readonly string[], environment: Environment): string[] {
  const found = paths
    .map((path) => expandHome(path, environment))
    .filter((path) => existsSync(path))
  return [...new Set(found.map(realPathOr))]
}
