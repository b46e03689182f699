import { randomBytes } from 'node:crypto'
import type { Warning } from '#proto'
import type { Config } from '../../shared/config/index.ts'
import type { Origin } from '../../shared/git/index.ts'
import type { Variables } from '../../shared/system/index.ts'

/** Names a colony's files. Its paths may be shown and handed back, but only the machine opens them. */
export interface Workspace {
  id: string
  /** The user's checkout. Inside the colony, the workspace is mounted over it. */
  checkout: string
  /** The workspace's folder on its machine. */
  path: string
  store: string
}

/** What a colony is made from. */
export interface Source {
  origin: Origin
  config: Config
}

/** What a machine has to know of a colony to make its sandbox and run things in it. */
export interface ColonySpec extends Source {
  id: string
  name: string
  workspace: Workspace
  toolset: Toolset
  agentName: string
  /** Null while there is no sandbox. */
  ip: string | null
  /** Whether install and build have succeeded. */
  isSetUp: boolean
  /** What the supervisor adds to the environment of its commands, such as preview URLs. */
  variables: Variables
}

export type PackageManager = NonNullable<Config['environment']['packageManager']>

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

export const newColonyId = (): string => randomBytes(6).toString('hex')
