import type { Finding } from '#proto'
import type { Config, PackageManager } from './config.ts'

/** npm comes last: its lockfile is the one that gets into other managers' projects by accident. */
const lockfiles: [file: string, manager: PackageManager][] = [
  ['pnpm-lock.yaml', 'pnpm'],
  ['yarn.lock', 'yarn'],
  ['bun.lock', 'bun'],
  ['bun.lockb', 'bun'],
  ['package-lock.json', 'npm'],
  ['npm-shrinkwrap.json', 'npm'],
]

const pythonFiles = ['uv.lock', 'poetry.lock', 'requirements.txt']

/** The files that choose the install by being there. */
export const installFiles = ['package.json', ...lockfiles.map(([file]) => file), ...pythonFiles]

/** None of these changes or leaves a lockfile, which would show up in the colony's diff. */
const commands: Record<PackageManager, { locked: string; unlocked: string }> = {
  npm: { locked: 'npm ci', unlocked: 'npm install --no-package-lock' },
  pnpm: { locked: 'pnpm install --frozen-lockfile', unlocked: 'pnpm install --no-lockfile' },
  yarn: { locked: 'yarn install --frozen-lockfile', unlocked: 'yarn install --no-lockfile' },
  bun: { locked: 'bun install --frozen-lockfile', unlocked: 'bun install --no-save' },
}

/** The install command for a folder that holds `files`. */
export function chooseInstall(config: Config, files: string[]): string | null {
  if (!files.includes('package.json')) return null
  // A template's package manager may not be on this machine. npm comes with Node.
  const isAskedFor = !config.environmentDefaults.includes('packageManager')
  const asked = isAskedFor ? config.environment.packageManager : undefined
  const locked = lockedManagers(files)
  const manager = locked.find((candidate) => candidate === asked) ?? locked[0]
  return manager ? commands[manager].locked : commands[asked ?? 'npm'].unlocked
}

export function lockedManagers(files: string[]): PackageManager[] {
  return lockfiles.filter(([file]) => files.includes(file)).map(([, manager]) => manager)
}

/** The installs of a folder that holds `files`, each with the file that calls for it. */
export function describeInstalls(config: Config, files: string[]): Finding[] {
  const node = chooseInstall(config, files)
  const lockfile = lockfiles.find(
    ([file, manager]) => files.includes(file) && node?.startsWith(manager),
  )
  return [
    { value: node, file: lockfile?.[0] ?? 'package.json' },
    { value: choosePythonInstall(files), file: pythonFiles.find((file) => files.includes(file)) },
  ].flatMap(({ value, file }) => (value && file ? { key: 'setup.install', value, file } : []))
}

export const pipInstall = 'python3 -m venv .venv && .venv/bin/pip install -r requirements.txt'

/** Each of these leaves its virtualenv in `.venv`. */
export function choosePythonInstall(files: string[]): string | null {
  if (files.includes('uv.lock')) return 'uv sync --frozen'
  if (files.includes('poetry.lock')) return 'POETRY_VIRTUALENVS_IN_PROJECT=true poetry install'
  return files.includes('requirements.txt') ? pipInstall : null
}
