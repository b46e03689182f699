import { existsSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { isWithin, packageRoot } from '../../daemon/src/shared/system/index.ts'
import { buildNames, type BuildName } from '../prepare.ts'
import { systemPackages, type SystemPackage } from './system-packages.ts'

/** What has to be built and installed before some tests can run. */
export interface Needs {
  /** Scenarios need namespaces, and all that `colony setup` installs. */
  hasScenarios: boolean
  /** The agents and package managers of `e2e/programs`. */
  hasPinnedPrograms: boolean
  builds: BuildName[]
  systemPackages: SystemPackage[]
}

export const everything: Needs = {
  hasScenarios: true,
  hasPinnedPrograms: true,
  builds: buildNames,
  systemPackages,
}

const scenariosDir = join(packageRoot, 'e2e')
/** Nearly every scenario imports it, and it imports the agents whether or not they are used. */
const world = join(scenariosDir, 'kit/world.ts')

const pinnedProgramsUsedBy = /\b(withClaude|withAgents|installed)\(/
const buildsUsedBy: Record<BuildName, RegExp> = {
  programs: /^/,
  client: /from 'colony'|dist\/client/,
  // The last of these is the URL of one of its pages.
  dashboard: /\bopenDashboard\b|dist\/dashboard|:\d+\/colonies\b/,
}

/** A unit test needs nothing. A scenario needs what its code, or the kit that it imports, names. */
export function needsOf(testFiles: string[]): Needs {
  const sources = readWithImports(testFiles.filter((file) => isWithin(file, scenariosDir)))
  const mentions = (pattern: RegExp) => sources.some((source) => pattern.test(source))
  return {
    hasScenarios: sources.length > 0,
    hasPinnedPrograms: mentions(pinnedProgramsUsedBy),
    builds: buildNames.filter((name) => mentions(buildsUsedBy[name])),
    systemPackages: systemPackages.filter(({ usedBy }) => mentions(usedBy)),
  }
}

/** The code of these files and of what they import from `e2e/`, without its comment lines. */
function readWithImports(files: string[]): string[] {
  const found = new Set(files)
  const sources: string[] = []
  for (const file of found) {
    const source = readFileSync(file, 'utf8').replace(/^\s*(\/\/|\/\*\*|\* ).*/gm, '')
    sources.push(source)
    for (const [, specifier = ''] of source.matchAll(/^(?:import|export|\}).* from '(\..*)'$/gm)) {
      const path = join(dirname(file), specifier)
      if (isWithin(path, scenariosDir) && path !== world && existsSync(path)) found.add(path)
    }
  }
  return sources
}
