import { z } from 'zod'
import { method } from '../../shared/rpc/index.ts'
import type { Database } from '../../shared/sqlite/index.ts'
import { OneColony } from '../hld/params.ts'
import type { Journal } from '../journal.ts'
import { inheritConversation, rewindConversation } from './branches.ts'
import { dropConversation, listCosts } from './costs.ts'
import { search } from './search.ts'

const Search = z.object({
  text: z.string(),
  colony_ids: z.array(z.string()).optional(),
  before: z.int().optional(),
  limit: z.int().min(1),
  isWhole: z.boolean().optional(),
})
const Rewind = OneColony.extend({ entry_id: z.int(), checkpoint: z.string() })
const Inherit = OneColony.extend({
  entry_id: z.int(),
  child: z.object({
    id: z.string(),
    name: z.string(),
    workspace: z.string(),
    stateDir: z.string(),
  }),
})

/** The methods that look back on turns. */
export function historyMethods(database: Database, journal: Journal) {
  return {
    searchTranscripts: method(Search, ({ colony_ids: colonyIds, ...rest }) => ({
      matches: search(database, { ...rest, colonyIds }),
    })),

    listCosts: () => ({ turns: listCosts(database, journal.records) }),

    markSeen: method(OneColony, ({ colony_id }) => {
      journal.write(() => journal.markSeen(colony_id))
      return { success: true }
    }),

    rewindConversation: method(Rewind, ({ colony_id, entry_id: entryId, checkpoint }) => {
      rewindConversation(journal, colony_id, { type: 'rewind', entryId, checkpoint })
      return { success: true }
    }),

    inheritConversation: method(Inherit, ({ colony_id: parentId, entry_id: entryId, child }) => ({
      entry_id: inheritConversation(journal, { parentId, entryId, child }),
    })),

    dropConversation: method(OneColony, ({ colony_id }) => {
      dropConversation(database, journal, colony_id)
      return { success: true }
    }),
  }
}
