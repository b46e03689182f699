import { ColonyError, type Warning } from '#proto'
import type { ColonySpec, LocalFiles } from '../../contracts/machine/index.ts'
import type { Environment } from '../../shared/system/index.ts'
import { colonyDirs } from '../mounts/index.ts'
import { copyLocalFiles } from './copy.ts'
import { warnOfHostPorts } from './host-ports.ts'
import { listLocalFiles, type EnvListing } from './list.ts'

export async function findLocalFiles(
  colony: ColonySpec,
  environment: Environment,
  known?: EnvListing,
): Promise<LocalFiles> {
  try {
    return { paths: await listLocalFiles(colony, environment, known), failures: [] }
  } catch (error) {
    // A checkout that can't be read is no reason to keep anyone from the work in a colony.
    const message = `No local files were copied: ${ColonyError.from(error).message}`
    const hint = `Mend that, then: colony restart ${colony.name}`
    return { paths: [], failures: [{ message, hint }] }
  }
}

/** Gives a colony the checkout's `.env` files and the like, and says what won't work inside. */
export async function bringLocalFiles(
  colony: ColonySpec,
  { paths, failures }: LocalFiles,
  environment: Environment,
): Promise<Warning[]> {
  const uncopied = await copyLocalFiles(colony, colonyDirs(environment, colony.id), paths)
  return [...failures, ...uncopied, ...warnOfHostPorts(colony, paths, environment)]
}
