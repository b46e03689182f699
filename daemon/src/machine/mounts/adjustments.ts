import { existsSync, mkdirSync } from 'node:fs'
import { join, relative, resolve } from 'node:path'
import { ColonyError } from '#proto/errors'
import type { Config } from '../../shared/config/index.ts'
import { isWithin, layoutOf, type Environment, type Mount } from '../../shared/system/index.ts'
import { expandHome, hide, realPathOr, show } from './paths.ts'
import { inside, privateDirs } from './rules/places.ts'

/** The mounts that `[sandbox]` asks for. A relative path is taken from the repository's root. */
export function adjustments(
  asked: Config['sandbox'],
  { checkout, path: workspace }: { checkout: string; path: string },
  environment: Environment,
): Mount[] {
  // Where two name the same path, the stricter comes last and wins.
  return (['write', 'read', 'hide'] as const).flatMap((kind) =>
    asked[kind].flatMap((given) => {
      const path = resolve(checkout, expandHome(given, environment))
      const real = realPathOr(path)
      const inRepository = [path, real].find((path) => isWithin(path, checkout))
      if (inRepository)
        return inWorkspace(kind, relative(checkout, inRepository), checkout, workspace)
      if (kind !== 'hide') refuseOwnFiles(given, real, environment)
      if (kind === 'write' && !existsSync(path)) mkdirSync(path, { recursive: true })
      if (!existsSync(path)) return []
      return kind === 'hide' ? hide(realPathOr(path)) : show(kind, realPathOr(path))
    }),
  )
}

function inWorkspace(kind: Mount['kind'], name: string, checkout: string, workspace: string) {
  const [own, users] = [join(realPathOr(workspace), name), join(checkout, name)]
  const mounts: Mount[] = []
  if (existsSync(own)) {
    // The agent writes the workspace, and could point a link at anything on the host.
    if (realPathOr(own) !== own) {
      throw new ColonyError('unsupported', `[sandbox] names ${name}, which lies behind a link.`, {
        hint: "Name the link's target instead.",
      })
    }
    mounts.push(kind === 'hide' ? { ...hide(own), target: users } : show(kind, own, users))
  }
  if (kind === 'hide' && existsSync(users) && realPathOr(users) === users) {
    mounts.push({ ...hide(users), target: join(inside.checkout, name) })
  }
  return mounts
}

function refuseOwnFiles(given: string, path: string, environment: Environment): void {
  const { home, runDir } = layoutOf(environment.home)
  const own = [home, runDir, '/run/colony', '/proc', '/sys'].map(realPathOr)
  if (!own.some((dir) => isWithin(path, dir)) && !['/', '/dev', ...privateDirs].includes(path))
    return
  throw new ColonyError('invalid_config', `[sandbox] cannot open ${given} to a colony.`, {
    hint: 'Colonies depend on it to stay apart. Name a narrower path, or another one.',
  })
}
