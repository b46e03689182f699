import { isReadOnly } from '#proto'
import { searchRedacted } from '../../access/index.ts'
import { searchHistory, usageOf } from '../../conversations/index.ts'
import type { Daemon, Handlers } from '../daemon.ts'

export function historyHandlers({
  db,
  agents,
  secrets,
  now,
}: Pick<Daemon, 'db' | 'agents' | 'secrets' | 'now'>) {
  return {
    search: (params, { identity }) =>
      isReadOnly(identity)
        ? searchHistory({ db, agents }, params, (search) => searchRedacted(secrets, agents, search))
        : searchHistory({ db, agents }, params),
    usage: (params) => usageOf({ db, agents, now }, params),
  } satisfies Partial<Handlers>
}
