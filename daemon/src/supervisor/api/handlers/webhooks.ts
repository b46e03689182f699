import { requirePermission } from '../../access/index.ts'
import type { Daemon, Handlers } from '../daemon.ts'
import { permissionToRead } from '../follow-state.ts'

export function webhookHandlers({ webhooks }: Pick<Daemon, 'webhooks'>) {
  return {
    webhooks: () => webhooks.list(),
    addWebhook(params, { identity }) {
      // Nobody gets events through a webhook that their own stream would leave out.
      for (const type of params.events) requirePermission(identity, permissionToRead(type))
      return webhooks.add(params)
    },
    removeWebhook: ({ id }) => webhooks.remove(id),
  } satisfies Partial<Handlers>
}
