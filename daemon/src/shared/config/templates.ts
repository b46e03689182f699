import { glob } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import { packageRoot } from '../system/index.ts'
import { configFileName, loadFile } from './file.ts'
import { invalidConfig } from './rules/problems.ts'
import type { Template } from './rules/resolve.ts'

const aliases = new Map([
  ['api-service', 'api'],
  ['full-stack', 'fullstack'],
])

/** The file of each template by name. A user's template replaces a built-in one of its name. */
export async function findTemplates(templatesDir: string): Promise<Map<string, string>> {
  const files = new Map<string, string>()
  for (const cwd of [join(packageRoot, 'templates'), templatesDir]) {
    for await (const file of glob(`*/${configFileName}`, { cwd })) {
      files.set(dirname(file).toLowerCase(), join(cwd, file))
    }
  }
  return files
}

export async function loadTemplate(
  wanted: string,
  files: Map<string, string>,
): Promise<Template | null> {
  const name = files.has(wanted) ? wanted : (aliases.get(wanted) ?? wanted)
  const path = files.get(name)
  const file = path === undefined ? null : await loadFile(path, path)
  if (file && file.problems.length > 0) throw invalidConfig(file, file.problems)
  return file && { name, settings: file.settings }
}
