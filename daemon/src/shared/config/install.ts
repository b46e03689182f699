import { readdir } from 'node:fs/promises'
import type { Config } from './rules/config.ts'
import { chooseInstall, choosePythonInstall } from './rules/install.ts'

/** The shell lines that install a workspace's dependencies, in order. */
export async function installCommands(config: Config, workspace: string): Promise<string[]> {
  const { install } = config.setup
  if (install !== null) return install === '' ? [] : [install]
  const files = await readdir(workspace)
  return [chooseInstall(config, files), choosePythonInstall(files)].filter((line) => line !== null)
}
