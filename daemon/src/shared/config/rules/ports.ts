import type { Config } from './config.ts'
import { dotted, type KeyPath, type Problem, type Source } from './problems.ts'

const usualDatabasePorts = { postgres: 5432, mysql: 3306 }

/** The ports on which the colony itself listens. */
export function ownPortsOf({ services, ports, database }: Config): number[] {
  const declared = [...services, ...ports].flatMap(({ port }) => port ?? [])
  if (!database || database.type === 'sqlite') return declared
  return [...declared, database.port ?? usualDatabasePorts[database.type]]
}

/** Everything in a colony shares one loopback, so each port can have one owner. */
export function findPortConflicts(config: Config, places: Source['places']): Problem[] {
  const owners = new Map<number, string>()
  const problems: Problem[] = []
  const claim = (port: number | null, owner: string, path: KeyPath, fix: string) => {
    if (port === null) return
    const earlier = owners.get(port)
    if (earlier === undefined) owners.set(port, owner)
    else
      problems.push({ path, what: `port conflict: ${earlier} and ${owner} both use ${port}`, fix })
  }

  const move = 'Give one of them another port.'
  for (const { name, port } of config.services) {
    const path = places.has(dotted(['ports', name])) ? ['ports', name] : ['services', name, 'port']
    claim(port, `service ${name}`, path, move)
  }
  for (const { name, port } of config.ports) claim(port, `preview ${name}`, ['ports', name], move)
  const { database } = config
  if (database && database.type !== 'sqlite') {
    const port = database.port ?? usualDatabasePorts[database.type]
    claim(port, 'the database', ['database', 'port'], move)
  }
  for (const port of config.network.hostPorts) {
    const fix = 'A host port appears at the same number inside: remove it, or move the other.'
    claim(port, 'network.host_ports', ['network', 'host_ports'], fix)
  }
  return problems
}
