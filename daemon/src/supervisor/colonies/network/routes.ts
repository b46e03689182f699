import { previewHosts, previewSocket } from '../../previews/index.ts'
import type { Colony } from '../colony.ts'
import type { ColonyRecord } from '../rules/record.ts'

/** Each declared port, with the names and the socket that lead to it. */
export function previewRoutes({ record, context }: Colony) {
  return declaredRoutes(record, context.layout.runDir)
}

/** The declared ports of the other colonies of its brood, which are all that it may reach of them. */
export function siblingRoutes({ record, context }: Colony) {
  if (!record.brood) return []
  return context.store
    .sql(
      `SELECT name, id, record -> '$.config' AS config FROM colonies
       WHERE removed_at IS NULL AND record ->> '$.brood.id' = ? AND id != ?`,
    )
    .all(record.brood.id, record.id)
    .flatMap((row) => {
      const config = JSON.parse(String(row.config)) as ColonyRecord['config']
      const sibling = { id: String(row.id), name: String(row.name), config }
      return declaredRoutes(sibling, context.layout.runDir)
    })
}

function declaredRoutes(
  { id, name, config }: Pick<ColonyRecord, 'id' | 'name' | 'config'>,
  runDir: string,
) {
  return [...config.services, ...config.ports]
    .flatMap(({ port }) => port ?? [])
    .map((port) => ({
      port,
      hosts: previewHosts(name, port, config.dns.enabled),
      socket: previewSocket(runDir, id, port),
    }))
}
