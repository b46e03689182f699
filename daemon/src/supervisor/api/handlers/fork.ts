import type { Daemon, Handlers } from '../daemon.ts'

export function forkHandlers({ work, quotas }: Pick<Daemon, 'work' | 'quotas'>) {
  return {
    async fork(params, { identity }) {
      if (params.prompt) await quotas.requireFunds(identity.name)
      return work.fork({ ...params, owner: identity.name })
    },
  } satisfies Partial<Handlers>
}
