import type { Machine } from '../../../contracts/machine/index.ts'
import { Git } from '../../../shared/git/index.ts'
import type { Environment } from '../../../shared/system/index.ts'
import type { ColonyRecord } from '../rules/record.ts'

/** A new clone may lack the commits that the colonies started from, but not the first of all. */
export async function sharesHistory(
  checkout: string,
  records: ColonyRecord[],
  { environment, machine }: { environment: Environment; machine: Pick<Machine, 'storeOf'> },
): Promise<boolean> {
  const git = Git.asUser(environment, checkout)
  for (const [commit, { workspace }] of new Map(records.map((one) => [one.origin.commit, one]))) {
    for (const id of [commit, ...(await machine.storeOf(workspace).listRoots(commit))])
      if ((await git.ask(['cat-file', '-e', id])) !== undefined) return true
  }
  return false
}
