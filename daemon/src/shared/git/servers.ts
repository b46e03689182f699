import type { Environment } from '../system/index.ts'
import type { Git } from './git.ts'

/** The `GIT_*` variables that say how to reach a server and who is asking. */
const connectionVariables = /^GIT_(SSH|SSH_\w+|ASKPASS|SSL_\w+|PROXY_\w+)$/

/** A transfer can be large, but a server that cannot list its refs is not answering. */
export const serverTimeouts = { listingMs: 60_000, transferMs: 30 * 60_000 }

/** The user's git, with all that it needs to reach their remotes. */
export function withConnection(userGit: Git, { variables }: Environment): Git {
  const inherited = Object.entries(variables).filter(([key]) => connectionVariables.test(key))
  return userGit.with(Object.fromEntries(inherited))
}
