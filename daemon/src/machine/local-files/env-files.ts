import { readdirSync, readFileSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { parseEnv } from 'node:util'
import type { EnvSetting, Source, Workspace } from '../../contracts/machine/index.ts'
import { isEnvFile } from './list.ts'

const maxFileBytes = 1024 * 1024
const maxDepth = 3
const walkAgainMs = 60_000

/** Reads the env files of colonies and of their checkouts. */
export class EnvFiles {
  readonly #versions = new Map<string, string>()
  readonly #walks = new Map<string, { atMs: number; folders: string[] }>()

  /** What is in the files that are new or have changed since the last call. */
  readChanged(colonies: (Source & { workspace: Workspace })[]): EnvSetting[] {
    const dirs = colonies.flatMap(({ origin: { checkout }, workspace, config }) => {
      const ofServices = config.services.map(({ workingDir }) => workingDir)
      const folders = ['.', ...ofServices, ...this.#foldersOf(checkout)]
      return folders.flatMap((folder) => [join(checkout, folder), join(workspace.path, folder)])
    })
    return [...new Set(dirs)].flatMap((dir) =>
      entriesOf(dir).flatMap(({ name }) => (holdsSecrets(name) ? this.#read(join(dir, name)) : [])),
    )
  }

  #foldersOf(checkout: string): string[] {
    const last = this.#walks.get(checkout)
    if (last && Date.now() - last.atMs < walkAgainMs) return last.folders
    const folders = foldersWithEnvFiles(checkout, '.', maxDepth)
    this.#walks.set(checkout, { atMs: Date.now(), folders })
    return folders
  }

  /** A colony may have put a pipe or a loop of links there. */
  #read(path: string): EnvSetting[] {
    try {
      const stats = statSync(path)
      const version = `${stats.ino} ${stats.ctimeMs} ${stats.size}`
      if (!stats.isFile() || stats.size > maxFileBytes || this.#versions.get(path) === version)
        return []
      const settings = Object.entries(parseEnv(readFileSync(path, 'utf8')))
      this.#versions.set(path, version)
      return settings.map(([name, value = '']) => [name, value])
    } catch {
      return []
    }
  }
}

const holdsSecrets = (name: string) => isEnvFile(name) && !/\.(example|sample|template)$/.test(name)

function foldersWithEnvFiles(root: string, folder: string, depth: number): string[] {
  const entries = entriesOf(join(root, folder))
  const below = entries
    .filter((entry) => depth > 0 && entry.isDirectory() && !/^(\.|node_modules$)/.test(entry.name))
    .flatMap(({ name }) => foldersWithEnvFiles(root, join(folder, name), depth - 1))
  return entries.some(({ name }) => holdsSecrets(name)) ? [folder, ...below] : below
}

function entriesOf(dir: string) {
  try {
    return readdirSync(dir, { withFileTypes: true })
  } catch {
    return []
  }
}
