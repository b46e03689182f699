import type { Logger } from 'pino'
import type { AgentLink } from '../../contracts/agent-daemon/index.ts'
import type { KeeperClient } from '../../contracts/keeper/index.ts'
import type { DependencySets } from '../../machine/dependencies/index.ts'
import type { Runtimes } from '../../machine/runtimes/index.ts'
import type { Workspaces } from '../../machine/workspaces/index.ts'
import type { Environment, Layout } from '../../shared/system/index.ts'
import type { Quotas } from '../access/index.ts'
import type { Previews } from '../previews/index.ts'
import type { Store } from '../state/index.ts'

/** The outside world, as colonies need it. */
export interface Context {
  environment: Environment
  layout: Layout
  log: Logger
  store: Store
  keeper: KeeperClient
  agents: AgentLink
  workspaces: Workspaces
  dependencies: DependencySets
  quotas: Quotas
  runtimes: Runtimes
  previews: Previews
  previewPort: number
  httpsPort?: number
}
