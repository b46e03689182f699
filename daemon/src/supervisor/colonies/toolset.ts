import { addAbortListener } from 'node:events'
import { isDeepStrictEqual } from 'node:util'
import type { Toolset } from '../../machine/runtimes/index.ts'
import type { Colony } from './colony.ts'

/** Brings the colony's runtimes in line with its config and its files as they are now. */
export async function updateToolset(colony: Colony, signal: AbortSignal): Promise<void> {
  const toolset = await provideToolset(colony, signal)
  if (!isDeepStrictEqual(toolset, colony.record.toolset)) colony.update({ toolset })
}

/** An abort only ends the wait: other colonies may be waiting for the same download. */
export async function provideToolset(colony: Colony, signal: AbortSignal): Promise<Toolset> {
  const { config, workspace } = colony.record
  const aborted = Promise.withResolvers<never>()
  const listener = addAbortListener(signal, () => aborted.reject(signal.reason))
  const provided = colony.context.runtimes.provide(config, workspace.path, (t) => colony.note(t))
  const toolset = await Promise.race([provided, aborted.promise]).finally(listener[Symbol.dispose])
  for (const { message } of toolset.warnings) await colony.note(message)
  return toolset
}
