import type { Finding } from '#proto'

/** A project's `colony.toml` with every default filled in. Plain data: it is stored as JSON. */
export interface Config {
  name: string
  template: string
  description: string | null
  /** Whether there is no file, so that all of this was worked out from what `found` lists. */
  isDetected: boolean
  found: Finding[]
  /** The other tools whose files the project has, and whose variables its scripts may expect. */
  importedFrom: ('conductor' | 'cursor')[]
  environment: Toolchain
  /** The keys of `environment` that only the template set. They yield where the file's don't. */
  environmentDefaults: (keyof Toolchain)[]
  /** Each service comes after those that it depends on. */
  services: ServiceConfig[]
  /** Named previews that are no service's. */
  ports: { name: string; port: number }[]
  database: DatabaseConfig | null
  dns: { enabled: boolean }
  terminal: { command: string | null }
  setup: {
    /** Null leaves it to the lockfile; an empty string installs nothing. */
    install: string | null
    build: string | null
    teardown: string | null
    copy: string[]
    dependencies: 'shared' | 'copy' | 'none'
  }
  pool: { size: number }
  agent: { default: string; model: string | null; instructions: string | null }
  permissions: { tool: string; pattern: string; action: 'allow' | 'ask' | 'deny' }[]
  merge: { target: string | null; check: string | null; strategy: 'squash' | 'rebase' | 'merge' }
  network: { hostPorts: number[]; allow: string[] | null }
  sandbox: { read: string[]; write: string[]; hide: string[] }
  limits: {
    memoryBytes: number | null
    cpus: number | null
    processes: number | null
    budgetUsd: number | null
  }
  preview: { strict: boolean }
}

export interface Toolchain {
  nodeVersion?: string
  packageManager?: PackageManager
  rustVersion?: string
  pythonVersion?: string
  goVersion?: string
}

export interface ServiceConfig {
  name: string
  command: string
  /** Null for a worker. */
  port: number | null
  /** Relative to the workspace, and never outside it. */
  workingDir: string
  env: Record<string, string>
  healthCheck: string | null
  dependsOn: string[]
  restart: 'always' | 'on-failure' | 'never'
}

export interface DatabaseConfig {
  type: 'sqlite' | 'postgres' | 'mysql'
  path: string
  host: string | null
  port: number | null
  database: string | null
  user: string | null
  password: string | null
}

export type PackageManager = 'npm' | 'pnpm' | 'yarn' | 'bun'
