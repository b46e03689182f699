import { adoptCheckout, rescueColony } from '../../colonies/index.ts'
import { moveNotes } from '../../conversations/index.ts'
import type { Daemon, Handlers } from '../daemon.ts'

export function repairHandlers(
  daemon: Pick<Daemon, 'environment' | 'machine' | 'records' | 'colonies' | 'broods' | 'db'>,
) {
  const { colonies, broods, db } = daemon
  const followMove = (from: string, checkout: string) => {
    moveNotes(db, from, checkout)
    for (const brood of broods.all()) {
      const { origin } = brood.record
      if (origin.checkout === from) brood.update({ origin: { ...origin, checkout } })
    }
  }
  return {
    adopt: (params) => adoptCheckout(params, { ...daemon, followMove }),
    rescue: ({ name }) => rescueColony(colonies.get(name), daemon),
  } satisfies Partial<Handlers>
}
