import type { Daemon, Handlers } from '../daemon.ts'

export function mergeHandlers({ colonies, work }: Pick<Daemon, 'colonies' | 'work'>) {
  return {
    merge: ({ name, ...options }, { signal }) =>
      work.merge(colonies.get(name), { ...options, signal }),
    mergeInOrder: ({ names, ...options }, { signal }) =>
      work.mergeInOrder(names, { ...options, signal }),
    mend: async ({ name }) => {
      const colony = colonies.get(name)
      await work.mend(colony)
      return colony.view
    },
    unmerge: ({ name }) => work.unmerge(colonies.get(name)),
  } satisfies Partial<Handlers>
}
