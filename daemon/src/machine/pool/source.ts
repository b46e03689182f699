import { existsSync, readdirSync, watch, type FSWatcher } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import type { SpareSource } from '../../contracts/machine/index.ts'
import { configFileName, configInputs, readProjectConfig } from '../../shared/config/index.ts'
import { findOrigin } from '../../shared/git/index.ts'
import { layoutOf, searchPath, type Environment, type Layout } from '../../shared/system/index.ts'
import { listGitInputs } from './git-inputs.ts'
import { stampOf } from './stamp.ts'

let lastSerial = 0

/** What a plain spawn of a project would start from. */
export interface WatchedSource extends SpareSource {
  /** The files that change in the course of work. The others are only looked at by `isCurrent`. */
  watched: string[]
  /** Whether all the files that it was read from are still the same. It starts no process. */
  isCurrent(): boolean
}

export async function readSource(
  checkout: string,
  environment: Environment,
): Promise<WatchedSource> {
  const layout = layoutOf(environment.home)
  const inputs = await listGitInputs(environment, checkout)
  const watched = [...inputs.head, ...configInputs(checkout)]
  const paths = [
    ...watched,
    ...inputs.settings,
    ...templateFiles(layout),
    ...toolFiles(environment),
  ]
  // The stamp comes first, so that a change during the reading leaves it outdated.
  const stamp = stampOf(paths)
  const origin = await findOrigin(environment, checkout, undefined)
  const config = await readProjectConfig(checkout, layout.templatesDir)
  const inputsNow = await listGitInputs(environment, checkout)
  const isWhole = JSON.stringify(inputsNow) === JSON.stringify(inputs)
  if (origin.checkout !== checkout) throw new Error(`${checkout} is no longer a checkout`)
  return {
    origin,
    config,
    serial: ++lastSerial,
    watched,
    isCurrent: () => isWhole && stampOf(paths) === stamp,
  }
}

/** Watches folders, since git and editors replace files. */
export function watchSource({ watched }: WatchedSource, onChange: () => void): FSWatcher[] {
  return [...Map.groupBy(watched.map(highestMissing), dirname)].flatMap(([dir, paths]) => {
    const names = paths.map((path) => basename(path))
    try {
      return watch(dir, (_event, name) => {
        if (name === null || names.includes(name)) onChange()
      }).on('error', onChange)
    } catch {
      // Without inotify the pool catches up after the next spawn, which finds it outdated.
      return []
    }
  })
}

function highestMissing(path: string): string {
  return existsSync(dirname(path)) ? path : highestMissing(dirname(path))
}

function templateFiles({ templatesDir }: Layout): string[] {
  const names = existsSync(templatesDir) ? readdirSync(templatesDir) : []
  return [templatesDir, ...names.map((name) => join(templatesDir, name, configFileName))]
}

/** Installing or switching a tool changes a folder on `PATH`, and may change what gets installed. */
function toolFiles(environment: Environment): string[] {
  return [...searchPath(environment), join(environment.userHome, '.npmrc')]
}
