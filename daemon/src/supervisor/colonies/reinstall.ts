import { basename } from 'node:path'
import { ColonyError } from '#proto'
import type { Colony } from './colony.ts'
import { forgetInstall, installDependencies } from './install.ts'

const dependencyFile =
  /^(package(-lock)?\.json|npm-shrinkwrap\.json|pnpm-(lock|workspace)\.yaml|bun\.lockb|.*\.lock|requirements.*\.txt|pyproject\.toml|Gemfile|go\.(mod|sum))$/

export const decidesDependencies = (path: string): boolean => dependencyFile.test(basename(path))

/**
 * Installs again if a lockfile or manifest is among the `changed` paths, and gives warnings. What
 * cannot be installed now is installed at the next start.
 */
export async function refreshDependencies(
  colony: Colony,
  changed: string[],
  conflicted: string[] = [],
): Promise<string[]> {
  if (!changed.some(decidesDependencies)) return []
  const { name, state, isSetUp } = colony.record
  colony.update({ isSetUp: false })
  if (state !== 'running') return []
  const unreadable = conflicted.find(decidesDependencies)
  if (unreadable) {
    return [`Dependencies were not installed. Resolve ${unreadable}, then: colony restart ${name}`]
  }
  try {
    await forgetInstall(colony)
    await installDependencies(colony, new AbortController().signal)
    colony.update({ isSetUp })
    return []
  } catch (error) {
    const { message } = ColonyError.from(error)
    return [`${message} See colony logs ${name}, then: colony restart ${name}`]
  }
}
