import { globSync, realpathSync, statSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { execa } from 'execa'
import { z } from 'zod'
import type { MachineRecords } from '../../contracts/machine/index.ts'
import {
  findProgram,
  isExecutableFile,
  searchPath,
  type Environment,
} from '../../shared/system/index.ts'
import type { Cache } from './cache.ts'
import { commandsOf, installPatterns, questions } from './rules/places.ts'
import type { Runtime, Tool } from './rules/toolset.ts'

const Answer = z.object({ version: z.string(), path: z.string(), identity: z.string() })
type Answer = z.infer<typeof Answer>

/** What is installed already. A program is asked for its version once, until it is replaced. */
export class Installed {
  readonly #environment: Environment
  readonly #versions: MachineRecords['versions']
  readonly #cache: Cache

  constructor(environment: Environment, versions: MachineRecords['versions'], cache: Cache) {
    this.#environment = environment
    this.#versions = versions
    this.#cache = cache
  }

  /** Where a colony's `PATH` leads when nothing is put before it. */
  onPath(command: string): string | undefined {
    const environment = this.#environment
    return findProgram(command, [...searchPath(environment), join(environment.toolsDir, 'bin')])
  }

  async usualVersion(tool: Tool): Promise<string | undefined> {
    const program = this.onPath(commandsOf(tool)[0])
    return program && (await this.#ask(tool, program))?.version
  }

  /** The first that fits: the one on `PATH`, then those of version managers, newest first. */
  async find(tool: Tool, fits: (found: Answer) => boolean): Promise<Runtime | undefined> {
    const usual = this.onPath(commandsOf(tool)[0])
    for (const program of this.#candidates(tool, usual)) {
      const answer = await this.#ask(tool, program)
      if (!answer || !fits(answer)) continue
      // A version manager's shim might start another version in the project's folder.
      const isUsual = usual !== undefined && realpathSync(usual) === answer.path
      return { version: answer.version, ...(isUsual ? { programs: {} } : linksTo(tool, answer)) }
    }
    return undefined
  }

  *#candidates(tool: Tool, usual: string | undefined): Generator<string> {
    if (usual) yield usual
    const patterns = installPatterns(tool, this.#environment, searchPath(this.#environment))
    const found = globSync(patterns).filter(isExecutableFile)
    yield* found.sort((a, b) => b.localeCompare(a, 'en', { numeric: true }))
  }

  async #ask(tool: Tool, program: string): Promise<Answer | null> {
    const key = `${program} ${identityOf(program)}`
    const row = this.#versions.get(key)
    const known = row === undefined ? null : Answer.nullable().parse(JSON.parse(row))
    if (known && identityOf(known.path) === known.identity) return known
    const json = await this.#cache.once(key, async () => {
      const answer = await this.#run(tool, program)
      const text = JSON.stringify(answer)
      if (answer) this.#versions.set(key, text)
      return text
    })
    return Answer.nullable().parse(JSON.parse(json))
  }

  async #run(tool: Tool, program: string): Promise<Answer | null> {
    const { variables } = this.#environment
    const env = { ...variables, COREPACK_ENABLE_NETWORK: '0', RUSTUP_AUTO_INSTALL: '0' }
    const run = execa({ cwd: '/', env, extendEnv: false, stdin: 'ignore', timeout: 30_000 })
    const { versionArgs = ['--version'], pathArgs, below = '' } = questions[tool] ?? {}
    try {
      const version = /\d+\.\d+\.\d+(-[a-z]+)?/.exec((await run(program, versionArgs)).stdout)?.[0]
      const place = pathArgs ? join((await run(program, pathArgs)).stdout, below) : program
      const path = realpathSync(place)
      return version ? { version, path, identity: identityOf(path) } : null
    } catch {
      // A shim with nothing behind it.
      return null
    }
  }
}

function linksTo(tool: Tool, { path }: Answer): Omit<Runtime, 'version'> {
  if (tool === 'python') {
    return { programs: { python3: path, python: path }, variables: { UV_PYTHON: path } }
  }
  const [main, ...others] = commandsOf(tool)
  const beside = others.map((name) => [name, join(dirname(path), name)] as const)
  return {
    programs: {
      [main]: path,
      ...Object.fromEntries(beside.filter(([, p]) => isExecutableFile(p))),
    },
    ...(tool === 'go' && { variables: { GOROOT: dirname(dirname(path)) } }),
  }
}

function identityOf(path: string): string {
  const stats = statSync(path, { throwIfNoEntry: false })
  return stats ? `${stats.ino} ${stats.ctimeMs}` : ''
}
