import { ColonyError } from '#proto'
import manifest from '../../../../package.json' with { type: 'json' }
import { method } from '../../shared/rpc/index.ts'
import type { Sessions } from '../sessions.ts'
import type { Services } from '../turn.ts'
import { approvalMethods } from './approvals.ts'
import { launchMethods } from './launch.ts'
import { OneSession } from './params.ts'
import { queryMethods } from './queries.ts'
import { settingsMethods } from './settings.ts'
import { statusOf } from './shapes.ts'

/** hld's methods, but for Subscribe. docs/hld.md lists the fields that they add. */
export function hldMethods(
  sessions: Sessions,
  { approvals, journal, environment }: Pick<Services, 'approvals' | 'journal' | 'environment'>,
) {
  const { records } = journal
  return {
    ...launchMethods(sessions, records, environment),
    ...queryMethods(records),
    ...settingsMethods(approvals, journal),
    ...approvalMethods(approvals, records),

    health: () => ({ status: 'ok', version: manifest.version }),

    interruptSession: method(OneSession, ({ session_id }) => {
      const { status, colonyId } = records.session(session_id)
      if (status !== 'running') {
        const message = `Session ${session_id} is not running: it is ${statusOf(status)}.`
        throw new ColonyError('wrong_state', message)
      }
      void sessions.interrupt(colonyId)
      return { success: true, session_id, status: 'interrupting' }
    }),
  }
}
