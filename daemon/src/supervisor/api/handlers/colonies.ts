import { lookForPorts, resourcesOf, sampleResources } from '../../colonies/index.ts'
import { waitFor } from '../../conversations/index.ts'
import type { Daemon, Handlers } from '../daemon.ts'

export function colonyHandlers({ colonies, context }: Daemon) {
  return {
    list: () => colonies.list(),
    async spawn(params, { identity }) {
      if (params.prompt) await context.quotas.requireFunds(identity.name)
      return colonies.spawn({ ...params, owner: identity.name })
    },
    async show({ name }) {
      const colony = colonies.get(name)
      const [resources] = await Promise.all([resourcesOf(colony), lookForPorts(colony)])
      return { ...colony.view, resources }
    },
    resources: () => sampleResources(colonies.list(), context),
    start: ({ name }) => colonies.start(name, 'start'),
    stop: ({ name }) => colonies.stop(name),
    restart: ({ name }) => colonies.start(name, 'restart'),
    async restartService({ name, service }, { signal }) {
      const actor = colonies.actor(name)
      await actor.restartService(service, signal)
      return actor.colony.view
    },
    remove: ({ name }) => colonies.remove(name),
    restore: ({ name }, { identity }) => colonies.restore(name, identity.name),
    async wait({ name, for: awaited, timeout }, { signal }) {
      const colony = colonies.get(name)
      await waitFor(colony, awaited, { timeoutSeconds: timeout, signal })
      return colony.view
    },
  } satisfies Partial<Handlers>
}
