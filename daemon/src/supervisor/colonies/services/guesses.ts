import { setTimeout as delay } from 'node:timers/promises'
import type { Colony } from '../colony.ts'
import { StepError } from '../failures.ts'
import { lookForPorts } from '../network/discovery.ts'
import type { NetworkPorts } from '../network/network.ts'
import { foundPortsOf } from '../rules/record.ts'

/** How long a spawn waits for a service that nobody asked for. It may go on starting after that. */
const timeoutMs = 15_000
const lookPauseMs = 500
/** A debugger's or a reloader's port often opens just before the app's own. */
const otherPortGraceMs = 2000

/** Whoever wrote no colony.toml may only want the workspace, so a wrong guess costs them little. */
export async function tryGuess(
  colony: Colony,
  signal: AbortSignal,
  start: (signal: AbortSignal) => Promise<void>,
  ports: NetworkPorts,
): Promise<void> {
  const enough = new AbortController()
  const giveUp = () => enough.abort()
  const timer = setTimeout(giveUp, timeoutMs)
  awaitOtherPort(colony, enough.signal, ports).then(giveUp, giveUp)
  try {
    await start(AbortSignal.any([signal, enough.signal]))
  } catch (error) {
    if (!(error instanceof StepError || enough.signal.aborted)) throw error
  } finally {
    clearTimeout(timer)
    giveUp()
  }
}

async function awaitOtherPort(
  colony: Colony,
  signal: AbortSignal,
  ports: NetworkPorts,
): Promise<void> {
  while (foundPortsOf(colony.record).length === 0) {
    await delay(lookPauseMs, undefined, { signal })
    await lookForPorts(colony, ports)
  }
  await delay(otherPortGraceMs, undefined, { signal })
}
