import toml from '@iarna/toml'
import type { Finding } from '#proto'
import type { Settings } from './schema.ts'

/** A colony.toml for what detection can find, with the file that each part came from beside it. */
export function renderSettings(settings: Settings, found: Finding[]): string {
  const { name, template, environment, setup, services = {} } = settings
  const source = (key: string) => {
    const files = found.filter((it) => it.key === key).map((it) => it.file)
    return files.length > 0 ? ` # from ${files.join(', ')}` : ''
  }
  const section = (title: string, values: object) => {
    const lines = Object.entries(values)
      .filter(([, value]) => value !== undefined)
      .map(([key, value]) => `${key} = ${literal(value)}${source(`${title}.${key}`)}`)
    return [`[${title}]${source(title)}`, ...lines].join('\n')
  }
  const sections = [
    section('colony', { name, template }),
    environment && section('environment', environment),
    setup && section('setup', setup),
    ...Object.entries(services).map(([name, service]) => section(`services.${name}`, service)),
  ]
  return `${sections.filter(Boolean).join('\n\n')}\n`
}

/** The library would write the port 5173 as 5_173. A worker's port is null. */
function literal(value: unknown): string {
  if (typeof value === 'number') return String(value)
  return toml.stringify.value((value ?? false) as toml.AnyJson)
}
