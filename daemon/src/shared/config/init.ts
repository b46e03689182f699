import { existsSync } from 'node:fs'
import { cp, readdir, rename, writeFile } from 'node:fs/promises'
import { basename, dirname, join, relative } from 'node:path'
import { ColonyError, type Finding } from '#proto'
import { configFileName } from './file.ts'
import { detectConfig } from './read.ts'
import { parseFile } from './rules/parse.ts'
import { quoted, suggest } from './rules/problems.ts'
import { renderSettings } from './rules/render.ts'
import { resolveConfig } from './rules/resolve.ts'
import type { Settings } from './rules/schema.ts'
import { findTemplates, loadTemplate } from './templates.ts'

interface Initialized {
  file: string
  found: Finding[]
  /** The files and folders of the starter, if one was laid down. */
  starter: string[]
}

/** Writes a colony.toml for the project around `dir`. An empty `dir` gets the template's starter. */
export async function initProject(
  dir: string,
  templatesDir: string,
  options: { template?: string; name?: string } = {},
): Promise<Initialized> {
  const { template, folder } = await requireTemplate(options.template ?? 'generic', templatesDir)
  const isNew = options.template !== undefined && (await listProject(dir)).length === 0
  const root = isNew ? dir : (checkoutAround(dir) ?? dir)
  const file = join(root, configFileName)
  if (existsSync(file)) throw alreadyThere(file)

  const { config, settings } = await detectConfig(root, templatesDir)
  // A starter whose template names no services says by its own files how it runs.
  const runsItself = isNew && !template.settings.services
  const { services } = runsItself ? (await detectConfig(folder, templatesDir)).settings : settings
  const written: Settings = {
    ...withInstall(settings, config.found),
    name: options.name ?? config.name,
    template: options.template && template.name,
    services: amongTemplates(services, template.settings.services),
  }
  const text = renderSettings(written, config.found)
  // What `validate` would refuse is not written.
  resolveConfig(parseFile(Buffer.from(text), configFileName), template)
  const starter = isNew ? await layStarter(folder, root) : []
  await writeFile(file, text, { flag: 'wx' }).catch((error: unknown) => {
    throw (error as NodeJS.ErrnoException).code === 'EEXIST' ? alreadyThere(file) : error
  })
  const isWritten = ({ key }: Finding) =>
    !key.startsWith('services.') || key.slice('services.'.length) in (written.services ?? {})
  return { file, found: config.found.filter(isWritten), starter }
}

async function requireTemplate(name: string, templatesDir: string) {
  const files = await findTemplates(templatesDir)
  const template = await loadTemplate(name.toLowerCase(), files)
  const file = template && files.get(template.name)
  if (file) return { template, folder: dirname(file) }
  throw new ColonyError('invalid_config', `${quoted(name)} is an unknown template.`, {
    hint: suggest(name, [...files.keys()].sort()),
  })
}

/** Two installs stay with their lockfiles: as one line, neither could be shared between colonies. */
function withInstall(settings: Settings, found: Finding[]): Settings {
  const [install, second] = found.filter(({ key }) => key === 'setup.install')
  if (!install || second) return settings
  return { ...settings, setup: { install: install.value, ...settings.setup } }
}

/** A template that has services decides which there are. What was found fills in those it names. */
function amongTemplates(found: Settings['services'], offered: Settings['services']) {
  if (!found || !offered) return found
  return Object.fromEntries(Object.keys(offered).map((name) => [name, found[name] ?? {}]))
}

async function layStarter(template: string, dir: string): Promise<string[]> {
  const skipped = [configFileName, '.git', 'target']
  await cp(template, dir, {
    recursive: true,
    force: false,
    verbatimSymlinks: true,
    filter: (path) =>
      basename(path) !== 'node_modules' && !skipped.includes(relative(template, path)),
  })
  // Templates spell it without the dot, because npm leaves .gitignore files out of a package.
  for (const path of await readdir(dir, { recursive: true })) {
    if (basename(path) !== 'gitignore' || path.startsWith('.git/')) continue
    await rename(join(dir, path), join(dir, dirname(path), '.gitignore'))
  }
  return listProject(dir)
}

async function listProject(dir: string): Promise<string[]> {
  return (await readdir(dir)).filter((name) => name !== '.git' && name !== '.jj').sort()
}

function checkoutAround(dir: string): string | undefined {
  if (['.git', '.jj'].some((name) => existsSync(join(dir, name)))) return dir
  return dir === dirname(dir) ? undefined : checkoutAround(dirname(dir))
}

function alreadyThere(file: string): ColonyError {
  return new ColonyError('invalid_request', `${file} already exists.`, {
    hint: 'Edit it, or move it away to start again.',
  })
}
