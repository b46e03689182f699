import { existsSync } from 'node:fs'
import { readFile, stat } from 'node:fs/promises'
import { join } from 'node:path'
import type { Config } from '../rules/config.ts'
import { maxFileBytes } from '../file.ts'
import { decodeText } from '../rules/decode.ts'
import { installFiles } from '../rules/install.ts'
import { detectSettings, readers } from './rules/detect.ts'
import type { Detection } from './rules/guess.ts'
import { appsFolder } from './rules/package-json.ts'
import { entryFiles, viteConfigs } from './rules/servers.ts'

const settingsFiles = [...readers.keys(), ...viteConfigs, 'go.mod']
const textFiles = [...settingsFiles, ...entryFiles]

/** The files whose change calls for detecting again. */
export const detectionInputs = [...new Set([...settingsFiles, ...installFiles])]

/** People save these all day, and a colony gets them from a commit, which is noticed by itself. */
const sources = [...entryFiles, 'main.go', appsFolder]

export const otherToolFiles = new Map<string, Config['importedFrom'][number]>([
  ['conductor.json', 'conductor'],
  ['.conductor/settings.toml', 'conductor'],
  ['.cursor/worktrees.json', 'cursor'],
])

/** Works out the settings of a project that has no colony.toml. `files` are those that it has. */
export async function detect(checkout: string): Promise<Detection & { files: string[] }> {
  const files = [...detectionInputs, ...sources].filter((file) => existsSync(join(checkout, file)))
  const entries = files.map(async (file) => {
    return [file, textFiles.includes(file) ? await readText(join(checkout, file)) : ''] as const
  })
  return { ...detectSettings(new Map(await Promise.all(entries))), files }
}

export function findOtherTools(checkout: string): Config['importedFrom'] {
  const present = [...otherToolFiles].filter(([file]) => existsSync(join(checkout, file)))
  return [...new Set(present.map(([, tool]) => tool))]
}

/** Empty for what can't be read as a small text file. */
async function readText(path: string): Promise<string> {
  try {
    const stats = await stat(path)
    return stats.isFile() && stats.size <= maxFileBytes
      ? decodeText(await readFile(path), path)
      : ''
  } catch {
    return ''
  }
}
