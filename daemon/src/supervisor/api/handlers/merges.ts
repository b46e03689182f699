import { mend, merge, mergeInOrder, unmerge } from '../../work/index.ts'
import type { Daemon, Handlers } from '../daemon.ts'

export function mergeHandlers({ colonies }: Daemon) {
  return {
    merge: ({ name, ...wishes }, { signal }) => merge(colonies.get(name), { ...wishes, signal }),
    mergeInOrder: ({ names, ...wishes }, { signal }) =>
      mergeInOrder(colonies, names, { ...wishes, signal }),
    mend: async ({ name }) => {
      const colony = colonies.get(name)
      await mend(colony)
      return colony.view
    },
    unmerge: ({ name }) => unmerge(colonies.get(name)),
  } satisfies Partial<Handlers>
}
