import { mkdir, mkdtemp } from 'node:fs/promises'
import { join } from 'node:path'
import { ColonyError } from '#proto/errors'
import type { Environment, ToolName } from '../../shared/system/index.ts'
import { thisDistribution } from './distribution.ts'
import { move, remove } from './draft.ts'
import { fromReleases } from './from-releases.ts'
import { fromUnstable } from './from-unstable.ts'
import { inspectTool } from './inspect.ts'
import { describeRequirement } from './requirements.ts'

/**
 * Puts programs into the tools folder, whose lock the caller holds. Each is built and tried in a
 * draft of that folder, and `bin/NAME` moves over last, so it is whole or absent.
 */
export async function installPrivateTools(
  names: readonly ToolName[],
  environment: Environment,
  report: (line: string) => void,
): Promise<void> {
  if (names.length === 0) return
  const { toolsDir } = environment
  const draftsDir = join(toolsDir, '.drafts')
  await remove(draftsDir)
  await mkdir(draftsDir)
  try {
    // A new name each time: the apt of a killed set-up may still be writing to the last one.
    const draft = await mkdtemp(`${draftsDir}/`)
    const supplier = (thisDistribution().isDebian ? fromUnstable : fromReleases)(draft, environment)
    for (const name of names) {
      report(
        `Fetching ${name} from ${supplier.origin} into ${toolsDir} (the system stays as it is)`,
      )
      const paths = await supplier.supply(name)
      const { state, detail } = await inspectTool(name, join(draft, 'bin', name))
      if (state !== 'ready')
        throw new Error(`The ${name} from ${supplier.origin} is of no use: ${detail}.`)
      for (const path of paths) await move(join(draft, path), join(toolsDir, path))
    }
  } catch (cause) {
    const { code, message } = ColonyError.from(cause)
    const wanted = names.map(describeRequirement).join(' and ')
    throw new ColonyError(code, message, {
      hint: `Run set-up again once that is mended, or install ${wanted} on your PATH yourself.`,
      cause,
    })
  } finally {
    await remove(draftsDir)
  }
}
