import { ColonyError, type Warning } from '#proto'
import type { Colony } from '../../supervisor/colonies/index.ts'
import { copyLocalFiles } from './copy.ts'
import { warnOfHostPorts } from './host-ports.ts'
import { listLocalFiles, type EnvListing } from './list.ts'

interface Found {
  paths: string[]
  failures: Warning[]
}

/** Looks only at the checkout, so it need not wait for the colony's workspace. */
export async function findLocalFiles(colony: Colony, known?: EnvListing): Promise<Found> {
  try {
    return { paths: await listLocalFiles(colony, known), failures: [] }
  } catch (error) {
    // A checkout that can't be read is no reason to keep anyone from the work in a colony.
    const message = `No local files were copied: ${ColonyError.from(error).message}`
    const hint = `Mend that, then: colony restart ${colony.record.name}`
    return { paths: [], failures: [{ message, hint }] }
  }
}

/** Gives a colony the checkout's `.env` files and the like, and notes what won't work inside. */
export async function bringLocalFiles(colony: Colony, { paths, failures }: Found): Promise<void> {
  const uncopied = await colony.files.run(() => copyLocalFiles(colony, paths))
  const warnings = [...failures, ...uncopied, ...warnOfHostPorts(colony, paths)]
  if (warnings.length > 0 || colony.record.warnings.length > 0) colony.update({ warnings })
}
