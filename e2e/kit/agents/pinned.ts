import type { Variables } from '../../../daemon/src/shared/system/index.ts'

/** How to run an agent's pinned program against the scripted model at `url`. */
export type Pinned = (url: string) => {
  program: string
  /** For the daemon's environment. */
  variables: Variables
  /** By their paths in the user's home. */
  files: Variables
}
