import { z } from 'zod'
import type { Finding } from '#proto'
import { nameAfterFolder } from '../../rules/resolve.ts'
import { Settings } from '../../rules/schema.ts'
import { readManagePy } from './django.ts'
import type { Detection, Guess, GuessedService, ProjectFiles, Reader } from './guess.ts'
import { readPackageJson } from './package-json.ts'
import { readProcfile } from './procfile.ts'
import { readConductorJson, readConductorToml, readCursor, readLaunch } from './other-tools.ts'
import { readMise, readNvmrc, readPythonVersion, readToolVersions } from './versions.ts'

/** For each setting, the first of these files that has it wins. */
export const readers = new Map<string, Reader>([
  ['.claude/launch.json', readLaunch],
  ['.conductor/settings.toml', readConductorToml],
  ['conductor.json', readConductorJson],
  ['.cursor/worktrees.json', readCursor],
  ['Procfile.dev', readProcfile],
  ['Procfile', readProcfile],
  ['package.json', readPackageJson],
  ['manage.py', readManagePy],
  ['mise.toml', readMise],
  ['.mise.toml', readMise],
  ['.tool-versions', readToolVersions],
  ['.nvmrc', readNvmrc],
  ['.node-version', readNvmrc],
  ['.python-version', readPythonVersion],
])

/** The settings that a project's files imply. A file that makes no sense is named and passed over. */
export function detectSettings(files: ProjectFiles): Detection {
  const settings: Settings = {}
  const found: Finding[] = []
  for (const [file, read] of readers) {
    const text = files.get(file)
    if (text === undefined) continue
    try {
      found.push(...adopt(settings, settingsOf(read(text, files))).map((it) => ({ ...it, file })))
    } catch (error) {
      found.push({ key: 'skipped', value: reasonOf(error), file })
    }
  }
  return { settings, found }
}

function settingsOf({ environment, install, teardown, copy, services = [] }: Guess): Settings {
  // Two servers on one port are alternatives.
  const distinct = services.filter(
    ({ port }, index) => port === null || services.findIndex((it) => it.port === port) === index,
  )
  return Settings.parse({
    environment,
    setup: {
      ...(install && { install }),
      ...(teardown && { teardown }),
      ...(copy?.length && { copy }),
    },
    services: Object.fromEntries(distinct.map(serviceEntry)),
  })
}

function serviceEntry({ name, command, port, workingDir, env }: GuessedService) {
  const extras = { ...(workingDir && { working_dir: workingDir }), ...(env && { env }) }
  return [nameAfterFolder(name), { command, port: port ?? false, ...extras }] as const
}

/** Adds what `settings` lacks, and says what that was. */
function adopt(settings: Settings, more: Settings): Omit<Finding, 'file'>[] {
  const added = []
  for (const section of ['environment', 'setup'] as const) {
    for (const [key, value] of Object.entries(more[section] ?? {})) {
      if (key in (settings[section] ?? {})) continue
      Object.assign((settings[section] ??= {}), { [key]: value })
      added.push({ key: `${section}.${key}`, value: [value].flat().join(', ') })
    }
  }
  const services = settings.services ? [] : Object.entries(more.services ?? {})
  for (const [name, { command = '', port }] of services) {
    settings.services = more.services
    added.push({ key: `services.${name}`, value: port ? `${command} (port ${port})` : command })
  }
  return added
}

function reasonOf(error: unknown): string {
  const issue = error instanceof z.ZodError ? error.issues[0] : undefined
  return issue ? `${issue.path.join('.')}: ${issue.message}` : 'its syntax is not valid'
}
