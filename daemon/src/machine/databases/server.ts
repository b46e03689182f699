import { dirname } from 'node:path'
import { ColonyError } from '#proto/errors'
import type { Command } from '../../contracts/keeper/index.ts'
import {
  findProgram,
  searchPath,
  type Environment,
  type Variables,
} from '../../shared/system/index.ts'
import { inheritedVariables, inside } from '../mounts/index.ts'

/** A server as the machine's packages install it. */
export interface Package {
  title: string
  debianPackage: string
  programs: string[]
  /** Where its programs may be, besides `PATH`. */
  dirs(): string[]
}

/**
 * A script that fills `$DATA` by running `initialise` on `$DRAFT`, and then runs `next`. The rename
 * means that half a database is never taken for a whole one. Every process of a server inherits the
 * lock, so once it is held, none is left of a server that crashed.
 */
export function withData(initialise: string, next = ''): string {
  return `set -e
exec 9> "$DATA.lock"
flock 9
if [ ! -d "$DATA" ]; then
  DRAFT=$DATA.draft
  rm -rf "$DRAFT"
  ${initialise}
  mv "$DRAFT" "$DATA"
fi
${next}`
}

/** A script that copies `$DATA` to `$INTO`: as files while no server has them, else by `online`. */
export function copyingData(online: string): string {
  return `set -e
exec 9> "$DATA.lock"
if ! flock --nonblock 9; then
  ${online}
elif [ -d "$DATA" ]; then
  cp -a --reflink=auto "$DATA" "$INTO"
fi`
}

/** Scripts are constants. All that comes from the user reaches them through `variables`. */
export function scriptCommand(
  script: string,
  variables: Variables,
  source: Package,
  environment: Environment,
): Command {
  const dirs = [
    ...findPrograms(source, environment),
    ...searchPath(environment),
    '/usr/bin',
    '/bin',
  ]
  return {
    argv: ['/bin/sh', '-c', script],
    cwd: inside.data,
    env: {
      ...inheritedVariables(environment.variables),
      PATH: [...new Set(dirs)].join(':'),
      LC_ALL: 'C.UTF-8',
      ...variables,
    },
    refusesRoot: true,
  }
}

/** The folders that hold the package's programs. */
function findPrograms(source: Package, environment: Environment): string[] {
  const dirs = [...source.dirs(), ...searchPath(environment)]
  return source.programs.map((name) => {
    const path = findProgram(name, dirs)
    if (path) return dirname(path)
    const message = `[database] needs a ${source.title} server, and ${name} is not installed.`
    throw new ColonyError('tool_missing', message, {
      hint: `Install it, on Debian or Ubuntu with: sudo apt-get install ${source.debianPackage}`,
    })
  })
}
