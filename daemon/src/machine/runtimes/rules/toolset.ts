import type { PackageManager } from '../../../contracts/machine/index.ts'
import type { Config } from '../../../shared/config/index.ts'
import type { Variables } from '../../../shared/system/index.ts'

export type Language = 'node' | 'rust' | 'python' | 'go'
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

/** The config as if its file had asked for that package manager. */
export function withPackageManager(config: Config, packageManager: PackageManager | null): Config {
  if (packageManager === null) return config
  return {
    ...config,
    environment: { ...config.environment, packageManager },
    environmentDefaults: config.environmentDefaults.filter((key) => key !== 'packageManager'),
  }
}
