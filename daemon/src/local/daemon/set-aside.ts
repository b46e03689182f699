import { join } from 'node:path'
import { setTimeout as delay } from 'node:timers/promises'
import { ColonyError } from '#proto/errors'
import { findFlawedDatabases, setAside, tryLock } from '../../shared/sqlite/index.ts'
import { findManagedProcess, isAlive, sendSignal, type Layout } from '../../shared/system/index.ts'

/** Makes way for `rebuild`. The supervisor is ended only if a database has to go; colonies carry on. */
export async function setAsideFlawedDatabases(
  layout: Layout,
  endSupervisor: () => Promise<void>,
  notify: (notice: string) => void,
): Promise<void> {
  if (findFlawedDatabases(layout).length === 0) return
  await endSupervisor()
  using lock = tryLock(join(layout.home, 'supervisor.lock'))
  if (!lock) {
    throw new ColonyError('wrong_state', 'A supervisor is using this home.', {
      hint: 'If a service keeps starting it, stop that. Then run again: colony rebuild',
    })
  }
  for (const { path, flaw } of findFlawedDatabases(layout)) {
    if (path === layout.agentDatabase) await endAgentDaemon(layout)
    const kept = setAside(path)
    notify(`${path} ${flaw}, so Colony starts a new one.${kept ? ` The old one is ${kept}` : ''}`)
  }
}

/** It is given no time to finish, in which it would write to the file. */
async function endAgentDaemon(layout: Layout): Promise<void> {
  const daemon = findManagedProcess('agent-daemon', layout)
  if (daemon) sendSignal(daemon.pid, 'SIGKILL')
  while (daemon && isAlive(daemon)) await delay(10)
}
