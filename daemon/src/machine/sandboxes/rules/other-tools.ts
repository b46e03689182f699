import type { ColonySpec } from '../../../contracts/machine/index.ts'
import type { Variables } from '../../../shared/system/index.ts'

/** What the scripts of other tools expect. `rootPath` is the view of the user's checkout. */
export function otherToolsVariables(
  { config, name, origin }: ColonySpec,
  rootPath: string,
): Variables {
  const port = config.services.find((service) => service.port !== null)?.port ?? 3000
  return {
    ...(config.importedFrom.includes('conductor') && {
      CONDUCTOR_WORKSPACE_NAME: name,
      CONDUCTOR_WORKSPACE_PATH: origin.checkout,
      CONDUCTOR_ROOT_PATH: rootPath,
      CONDUCTOR_DEFAULT_BRANCH: config.merge.target ?? origin.branch ?? 'HEAD',
      CONDUCTOR_PORT: String(port),
      CONDUCTOR_IS_LOCAL: '1',
    }),
    ...(config.importedFrom.includes('cursor') && { ROOT_WORKTREE_PATH: rootPath }),
  }
}
