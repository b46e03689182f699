import { isReadOnly } from '#proto'
import { searchRedacted } from '../../access/index.ts'
import { searchHistory, usageOf } from '../../conversations/index.ts'
import type { Daemon, Handlers } from '../daemon.ts'

export function historyHandlers({ context, secrets }: Daemon) {
  return {
    search: (params, { identity }) =>
      isReadOnly(identity)
        ? searchHistory(context, params, (search) =>
            searchRedacted(secrets, context.agents, search),
          )
        : searchHistory(context, params),
    usage: (params) => usageOf(context, params),
  } satisfies Partial<Handlers>
}
