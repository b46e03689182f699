import type { Config, ServiceConfig } from './config.ts'
import { type Problem, quoted, suggest } from './problems.ts'
import type { Settings } from './schema.ts'

/** A file that names services has only those, each filled in from the template's of that name. */
export function resolveServices(
  own: Settings,
  template: Settings,
  problems: Problem[],
): Pick<Config, 'services' | 'ports'> {
  const names = Object.keys(own.services ?? template.services ?? {})
  const services = names.map((name) => resolveService(name, names, own, template, problems))
  const ports = Object.entries({ ...template.ports, ...own.ports })
    .filter(([name]) => !names.includes(name))
    .filter(([name]) => entry(own.ports, name) ?? !entry(template.services, name))
    .map(([name, port]) => ({ name, port }))
  return { services: inStartOrder(services, problems), ports }
}

function resolveService(
  name: string,
  names: string[],
  own: Settings,
  template: Settings,
  problems: Problem[],
): ServiceConfig {
  const report = (key: string, what: string, fix: string) =>
    problems.push({ path: ['services', name, key], what, fix })
  const base = entry(template.services, name)
  const given = entry(own.services, name)
  const { command = '', ...service } = { ...base, ...given }
  const namedPort = entry(own.ports, name)
  const ports = [given?.port, namedPort, base?.port, entry(template.ports, name)]
  const port = ports.find((candidate) => candidate !== undefined)

  if (command === '') {
    report('command', `service command empty for ${name}`, 'Say what starts it: command = "…".')
  }
  if (port === undefined) {
    report('port', `service ${name} has no port`, 'Add port = 3000, or port = false for a worker.')
  } else if (namedPort !== undefined && namedPort !== port) {
    const what = `service ${name} has port ${port ?? 'false'}, but [ports] gives it ${namedPort}`
    report('port', what, 'Keep one of the two.')
  }
  if (port === null && given?.health_check) {
    report('health_check', `worker ${name} has no port to check`, 'Remove its health_check.')
  }
  for (const unknown of given?.depends_on?.filter((other) => !names.includes(other)) ?? []) {
    const what = `${name} depends on the unknown service ${quoted(unknown)}`
    report('depends_on', what, suggest(unknown, names))
  }

  return {
    name,
    command,
    port: port ?? null,
    workingDir: service.working_dir ?? '.',
    env: { ...base?.env, ...given?.env },
    healthCheck: port === null ? null : (service.health_check ?? null),
    dependsOn: [...new Set(service.depends_on)].filter((other) => names.includes(other)),
    restart: service.restart ?? 'on-failure',
  }
}

function inStartOrder(services: ServiceConfig[], problems: Problem[]): ServiceConfig[] {
  const byName = new Map(services.map((service) => [service.name, service]))
  const ordered = new Set<ServiceConfig>()
  const visit = (name: string, trail: string[]) => {
    const service = byName.get(name)
    if (!service || ordered.has(service)) return
    if (trail.includes(name)) {
      const cycle = [...trail.slice(trail.indexOf(name)), name].join(' → ')
      problems.push({
        path: ['services', name, 'depends_on'],
        what: `services depend on each other in a cycle: ${cycle}`,
        fix: 'Remove one of these from depends_on.',
      })
      return
    }
    for (const dependency of service.dependsOn) visit(dependency, [...trail, name])
    ordered.add(service)
  }
  for (const { name } of services) visit(name, [])
  return [...ordered]
}

/** A plain lookup would find `constructor` in every table. */
function entry<Value>(table: Record<string, Value> | undefined, name: string): Value | undefined {
  return table && Object.hasOwn(table, name) ? table[name] : undefined
}
