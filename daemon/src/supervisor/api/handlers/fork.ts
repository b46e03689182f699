import { fork } from '../../work/index.ts'
import type { Daemon, Handlers } from '../daemon.ts'

export function forkHandlers({ colonies, context }: Daemon) {
  return {
    async fork(params, { identity }) {
      if (params.prompt) await context.quotas.requireFunds(identity.name)
      return fork(colonies, { ...params, owner: identity.name })
    },
  } satisfies Partial<Handlers>
}
