import type { Warning } from '#proto'
import type { Config } from '../../../shared/config/index.ts'
import type { Variables } from '../../../shared/system/index.ts'

export type Language = 'node' | 'rust' | 'python' | 'go'
export type PackageManager = NonNullable<Config['environment']['packageManager']>
export type Tool = Language | PackageManager

export const titles: Record<Tool, string> = {
  node: 'Node',
  rust: 'Rust',
  python: 'Python',
  go: 'Go',
  npm: 'npm',
  pnpm: 'pnpm',
  yarn: 'Yarn',
  bun: 'Bun',
}

/** One version of a tool, ready to run. */
export interface Runtime {
  version: string
  /** Paths by command. Empty if the machine's `PATH` leads to it anyway. */
  programs: Record<string, string>
  variables?: Variables
}

/** What a colony runs on. Plain data: it is stored in the colony's record. */
export interface Toolset {
  /** Comes first on `PATH`. Null if the machine's programs all fit. */
  binDir: string | null
  variables: Variables
  /** The one to install with, unless a lockfile names another. */
  packageManager: PackageManager | null
  /** Where a template's default has yielded. */
  warnings: Warning[]
}

export const noToolset: Toolset = {
  binDir: null,
  variables: {},
  packageManager: null,
  warnings: [],
}

/** The config as if its file had asked for that package manager. */
export function withPackageManager(config: Config, packageManager: PackageManager | null): Config {
  if (packageManager === null) return config
  return {
    ...config,
    environment: { ...config.environment, packageManager },
    environmentDefaults: config.environmentDefaults.filter((key) => key !== 'packageManager'),
  }
}
