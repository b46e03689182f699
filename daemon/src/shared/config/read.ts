import { existsSync } from 'node:fs'
import { basename, join, resolve } from 'node:path'
import { ColonyError } from '#proto'
import { detect, detectionInputs, findOtherTools, otherToolFiles } from './detect/detect.ts'
import { configFileName, loadFile } from './file.ts'
import type { Config } from './rules/config.ts'
import { describeInstalls } from './rules/install.ts'
import type { ParsedFile } from './rules/parse.ts'
import { quoted, suggest } from './rules/problems.ts'
import { nameAfterFolder, resolveConfig } from './rules/resolve.ts'
import { findTemplates, loadTemplate } from './templates.ts'

/** The checkout's `colony.toml`; without one, what its other files imply. */
export async function readProjectConfig(checkout: string, templatesDir: string): Promise<Config> {
  const file = await loadFile(join(checkout, configFileName), configFileName)
  const config = file
    ? await withTemplate(file, templatesDir)
    : (await detectConfig(checkout, templatesDir)).config
  return { ...config, importedFrom: findOtherTools(checkout) }
}

/** The files of the checkout on which `readProjectConfig` depends. */
export function configInputs(checkout: string): string[] {
  const own = join(checkout, configFileName)
  const others = existsSync(own) ? [...otherToolFiles.keys()] : detectionInputs
  return [own, ...others.map((file) => join(checkout, file))]
}

export async function detectConfig(checkout: string, templatesDir: string) {
  const { settings, found, files } = await detect(checkout)
  const name = nameAfterFolder(basename(resolve(checkout)))
  const source = { file: configFileName, places: new Map<string, never>(), problems: [] }
  const config = await withTemplate({ ...source, settings: { ...settings, name } }, templatesDir)
  // The install stays with the lockfile, since a colony may start from a commit that has another.
  const installs = config.setup.install === null ? describeInstalls(config, files) : []
  return { settings, config: { ...config, isDetected: true, found: [...installs, ...found] } }
}

export async function readConfigFile(path: string, templatesDir: string): Promise<Config> {
  const file = await loadFile(path, basename(path))
  if (file) return withTemplate(file, templatesDir)
  throw new ColonyError('invalid_config', `There is no file at ${resolve(path)}.`, {
    hint: 'Create it, or name another one: colony validate FILE',
    details: [],
  })
}

async function withTemplate(file: ParsedFile, templatesDir: string): Promise<Config> {
  const name = file.settings.template ?? 'generic'
  const templates = await findTemplates(templatesDir)
  const template = await loadTemplate(name, templates)
  if (template) return resolveConfig(file, template)

  const unknown = {
    path: ['template'],
    what: `unknown template ${quoted(name)}`,
    fix: suggest(name, [...templates.keys()].sort()),
  }
  // This throws too, and adds whatever else is wrong.
  return resolveConfig({ ...file, problems: [...file.problems, unknown] }, { name, settings: {} })
}
