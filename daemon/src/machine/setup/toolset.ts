import { addAbortListener } from 'node:events'
import type { KeeperClient } from '../../contracts/keeper/index.ts'
import type { ColonySpec, Toolset } from '../../contracts/machine/index.ts'
import type { Runtimes } from '../runtimes/index.ts'

export interface ToolsetPorts {
  runtimes: Runtimes
  keeper: Pick<KeeperClient, 'call'>
}

/** An abort only ends the wait: other colonies may be waiting for the same download. */
export async function provideToolset(
  { id, config, workspace }: ColonySpec,
  signal: AbortSignal,
  { runtimes, keeper }: ToolsetPorts,
): Promise<Toolset> {
  const note = async (text: string) => {
    await keeper.call('writeLog', { id, source: 'colony', text })
  }
  const aborted = Promise.withResolvers<never>()
  const listener = addAbortListener(signal, () => aborted.reject(signal.reason))
  const provided = runtimes.provide(config, workspace.path, note)
  const toolset = await Promise.race([provided, aborted.promise]).finally(listener[Symbol.dispose])
  for (const { message } of toolset.warnings) await note(message)
  return toolset
}
