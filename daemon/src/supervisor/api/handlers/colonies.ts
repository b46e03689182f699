import { lookForPorts, resourcesOf, sampleResources } from '../../colonies/index.ts'
import { newConversation } from '../../conversations/index.ts'
import { noConflicts } from '../../work/index.ts'
import type { Daemon, Handlers } from '../daemon.ts'

export function colonyHandlers({
  colonies,
  records,
  conversations,
  quotas,
  network,
  keeper,
  work,
  now,
}: Pick<
  Daemon,
  'work' | 'records' | 'colonies' | 'conversations' | 'quotas' | 'network' | 'keeper' | 'now'
>) {
  return {
    list: ({ removed }) => (removed ? records.listRemoved() : colonies.list()),
    async spawn(params, { identity }) {
      if (params.prompt) await quotas.requireFunds(identity.name)
      const { on } = params
      if (on !== undefined) return work.spawnOn({ ...params, on, owner: identity.name })
      return colonies.spawn({ ...params, owner: identity.name }, newConversation(params))
    },
    async show({ name }) {
      const colony = colonies.get(name)
      const [resources] = await Promise.all([
        resourcesOf(colony, { keeper, now }),
        lookForPorts(colony, network),
      ])
      return { ...colony.view, resources }
    },
    resources: () => sampleResources(colonies.list(), { keeper, now }),
    start: ({ name }) => colonies.start(name, 'start'),
    stop: ({ name }) => colonies.stop(name),
    restart: ({ name }) => colonies.start(name, 'restart'),
    async restartService({ name, service }, { signal }) {
      const actor = colonies.actor(name)
      await actor.restartService(service, signal)
      return actor.colony.view
    },
    remove: ({ name }) => colonies.remove(name),
    restore: (params, { identity }) =>
      colonies.restore({ ...params, owner: identity.name }, noConflicts),
    rename: ({ name, newName }) => colonies.rename(name, newName),
    async wait({ name, for: awaited, timeout }, { signal }) {
      const colony = colonies.get(name)
      await conversations.waitFor(colony, awaited, { timeoutSeconds: timeout, signal })
      return colony.view
    },
  } satisfies Partial<Handlers>
}
