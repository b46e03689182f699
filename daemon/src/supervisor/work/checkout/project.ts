import type { Machine, ProjectStore, Workspace } from '../../../contracts/machine/index.ts'
import { Git } from '../../../shared/git/index.ts'
import type { Environment } from '../../../shared/system/index.ts'
import type { Colony } from '../../colonies/index.ts'

/** The two repositories that a colony's work moves between. */
export interface Project {
  environment: Environment
  /** Its `checkout` is the user's repository. */
  workspace: Workspace
  store: ProjectStore
}

export interface ProjectPorts {
  environment: Environment
  machine: Pick<Machine, 'storeOf'>
}

export function projectOf(
  { workspace }: Pick<Colony, 'workspace'>,
  { environment, machine }: ProjectPorts,
): Project {
  return { environment, workspace, store: machine.storeOf(workspace) }
}

/** Git with the user's config, in their checkout. */
export function userGitOf({ environment, workspace }: Project): Git {
  return Git.asUser(environment, workspace.checkout)
}
