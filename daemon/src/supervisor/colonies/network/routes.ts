import { declaredPortsOf } from '../../../shared/network/index.ts'
import { previewHosts, previewSocket } from '../../previews/index.ts'
import type { Colony } from '../colony.ts'

export interface RoutePorts {
  /** Where the previews' sockets are. */
  runDir: string
  /** The other colonies of its brood. */
  siblingsOf(colony: Colony): Colony[]
}

/** Each declared port, with the names and the socket that lead to it. */
export function previewRoutes(
  { record: { id, name, config } }: Colony,
  { runDir }: Pick<RoutePorts, 'runDir'>,
) {
  return declaredPortsOf(config).map((port) => ({
    port,
    hosts: previewHosts(name, port, config.dns.enabled),
    socket: previewSocket(runDir, id, port),
  }))
}

/** The declared ports of the other colonies of its brood, which are all that it may reach of them. */
export function siblingRoutes(colony: Colony, ports: RoutePorts) {
  return ports.siblingsOf(colony).flatMap((sibling) => previewRoutes(sibling, ports))
}
