import { createHash } from 'node:crypto'
import { globSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { execaNode } from 'execa'
import { packageRoot, readOrEmpty, type Environment } from '../daemon/src/shared/system/index.ts'
import { report } from './task.ts'

const manifests = '{package,package-lock,tsconfig}.json'
const builds = {
  programs: {
    what: 'Colony',
    script: 'build-programs.ts',
    stamp: 'dist/.inputs',
    inputs: ['{cli,daemon,proto,tui}/**/*.{ts,tsx,cjs,json,proto,sh}', 'bin/*.js'],
  },
  client: {
    what: 'the client',
    script: 'build-client.ts',
    stamp: 'dist/client/.inputs',
    inputs: ['proto/src/**/*.ts'],
  },
  dashboard: {
    what: 'the dashboard',
    script: 'build-dashboard.ts',
    stamp: 'dist/dashboard/.inputs',
    inputs: ['{dashboard,proto}/**/*.*'],
  },
}

export type BuildName = keyof typeof builds
export const buildNames = Object.keys(builds) as BuildName[]

/** Makes the checkout ready to run: a current `dist/`, and all that `colony setup` installs. */
export async function prepare(environment: Environment): Promise<void> {
  await build()
  const options = {
    env: environment.variables,
    extendEnv: false,
    stdio: 'inherit',
    ipc: false,
  } as const
  await execaNode(join(packageRoot, 'bin/colony.js'), ['setup'], options)
}

export async function build(names = buildNames): Promise<void> {
  await Promise.all(names.map(buildIfStale))
}

async function buildIfStale(name: BuildName): Promise<void> {
  const { what, script, stamp, inputs } = builds[name]
  const digest = digestOf([...inputs, `scripts/${script}`, manifests])
  if (readOrEmpty(join(packageRoot, stamp)) === digest) return
  report(`Building ${what}`)
  await execaNode(join(packageRoot, 'scripts', script), { stdio: 'inherit', ipc: false })
  writeFileSync(join(packageRoot, stamp), digest)
}

function digestOf(inputs: string[]): string {
  const hash = createHash('sha256')
  for (const path of globSync(inputs, { cwd: packageRoot }).sort()) {
    if (path.endsWith('.test.ts')) continue
    hash.update(`\0${path}\0`).update(readFileSync(join(packageRoot, path)))
  }
  return hash.digest('hex')
}
