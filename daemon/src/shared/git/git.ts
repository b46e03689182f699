import { existsSync } from 'node:fs'
import { constants, setPriority } from 'node:os'
import { execa } from 'execa'
import { ColonyError } from '#proto'
import { runProgram, timeLimitVariable, watchProgram, type TimeLimit } from '../native/index.ts'
import { requireTool, type Environment, type Variables } from '../system/index.ts'
import { hiddenGitDir } from './user-jj.ts'

const maxOutputBytes = 256 * 1024 * 1024

/** No hook, monitor or background process starts, and every index that we write stands alone. */
const fixedSettings = [
  'core.hooksPath=/dev/null',
  'core.fsmonitor=false',
  'core.splitIndex=false',
  'gc.auto=0',
  'maintenance.auto=false',
  'protocol.version=2',
  'protocol.file.allow=always',
].flatMap((setting) => ['-c', setting])

/** The only `GIT_*` variables that are passed on: they say where the user's config is. */
const configLocations = /^GIT_CONFIG_(GLOBAL|SYSTEM|NOSYSTEM)$/

export interface Outcome {
  exitCode: number | undefined
  stdout: Buffer
  stderr: string
}

/**
 * Runs git on the host, in one folder. Never point it at a `.git` that an agent can write. Every
 * command has a time limit, and one that hangs is ended with its helpers.
 */
export class Git {
  readonly #program: string
  readonly #cwd: string
  readonly #env: Variables
  readonly #limit: TimeLimit | undefined

  private constructor(program: string, cwd: string, env: Variables, limit?: TimeLimit) {
    this.#program = program
    this.#cwd = cwd
    this.#env = env
    this.#limit = limit
  }

  /** With the user's config, as they would run it. */
  static asUser(environment: Environment, cwd: string): Git {
    const inherited = Object.entries(environment.variables).filter(
      ([name]) => !name.startsWith('GIT_') || configLocations.test(name),
    )
    const gitDir = hiddenGitDir(cwd)
    return new Git(requireTool('git', environment), cwd, {
      ...Object.fromEntries(inherited),
      ...(gitDir !== undefined && { GIT_DIR: gitDir, GIT_WORK_TREE: cwd }),
      LC_ALL: 'C',
      GIT_OPTIONAL_LOCKS: '0',
      GIT_TERMINAL_PROMPT: '0',
    })
  }

  /** With no config but that of `gitDir`. */
  static isolated(environment: Environment, gitDir: string): Git {
    return new Git(requireTool('git', environment), gitDir, {
      ...isolatedVariables(environment),
      GIT_DIR: gitDir,
    })
  }

  with(env: Variables, cwd = this.#cwd): Git {
    return new Git(this.#program, cwd, { ...this.#env, ...env }, this.#limit)
  }

  /** For commands that talk to a server, in place of their usual time limits. */
  within(timeoutMs: number): Git {
    const hint = 'See whether git itself can reach the server, then try again.'
    return new Git(this.#program, this.#cwd, this.#env, { timeoutMs, hint })
  }

  /** The output as text, without its last newline. */
  async text(args: string[], input?: string | Buffer): Promise<string> {
    return (await this.bytes(args, input)).toString().replace(/\n$/, '')
  }

  /** Like `text`, for a question that git answers "no" to by failing. */
  async ask(args: string[]): Promise<string | undefined> {
    const { exitCode, stdout } = await this.attempt(args)
    return exitCode === 0 ? stdout.toString().replace(/\n$/, '') : undefined
  }

  /** The output of a command that was given `-z`. */
  async records(args: string[]): Promise<string[]> {
    return splitRecords(await this.bytes(args))
  }

  async bytes(args: string[], input?: string | Buffer): Promise<Buffer> {
    const { exitCode, stdout, stderr } = await this.attempt(args, input)
    if (exitCode !== 0) throw toolFailure('git', stderr)
    return stdout
  }

  async attempt(args: string[], input: string | Buffer = ''): Promise<Outcome> {
    const options = { cwd: this.#cwd, env: this.#env, limit: this.#limit, input, maxOutputBytes }
    try {
      const run = await runProgram([this.#program, ...fixedSettings, ...args], options)
      return run.wasKilled ? neverEnded(`It was killed, with the code ${run.exitCode}.`) : run
    } catch (error) {
      if (error instanceof ColonyError) throw error
      if (error instanceof RangeError) throw tooLarge()
      if (!existsSync(this.#cwd)) return neverEnded(`${this.#cwd} has been moved or deleted.`)
      return neverEnded(ColonyError.from(error).message)
    }
  }

  /** Runs a command on the processor time that nothing else wants. */
  async inBackground(args: string[]): Promise<void> {
    const command = this.start(args)
    if (command.pid !== undefined) setPriority(command.pid, constants.priority.PRIORITY_LOW)
    const { failed, stderr, shortMessage = '' } = await command
    if (failed) throw toolFailure('git', stderr || shortMessage)
  }

  /**
   * For a command that is spoken to while it runs. Its output is the caller's to read. If it hangs,
   * it fails, and `stderr` says why.
   */
  start(args: string[]) {
    const place = { cwd: this.#cwd, env: this.#env }
    const options = {
      ...place,
      extendEnv: false,
      reject: false,
      buffer: { stdout: false },
    } as const
    const command = execa(this.#program, [...fixedSettings, ...args], options)
    if (command.pid === undefined) return command
    const argv = [this.#program, ...args]
    const watchdog = watchProgram(command.pid, argv, { ...place, limit: this.#limit })
    void watchdog.ended.then(() => {
      for (const stream of [command.stdin, command.stdout, command.stderr]) stream.destroy()
    })
    // This runs before the caller hears of the result.
    void command.then((result) => {
      watchdog[Symbol.dispose]()
      const { reason } = watchdog
      if (reason)
        Object.assign(result, { failed: true, stderr: `${reason.message} ${reason.hint ?? ''}` })
    })
    return command
  }

  /** Copies a commit and its history from the repository at `source`, and changes no ref. */
  async fetch(source: string, commit: string, options: string[] = []): Promise<void> {
    await this.bytes([
      ...['fetch', '--quiet', '--no-tags', '--no-write-fetch-head', '--no-recurse-submodules'],
      ...['--no-auto-gc', '--no-write-commit-graph', ...options, '--', source, commit],
    ])
  }
}

/** An environment in which git finds nobody's config. */
function isolatedVariables(environment: Environment): Variables {
  const timeLimit = environment.variables[timeLimitVariable]
  return {
    PATH: environment.variables.PATH ?? '/usr/bin:/bin',
    HOME: '/nonexistent',
    LC_ALL: 'C',
    GIT_CONFIG_NOSYSTEM: '1',
    GIT_ATTR_NOSYSTEM: '1',
    GIT_AUTHOR_NAME: 'Colony',
    GIT_AUTHOR_EMAIL: 'colony@localhost',
    GIT_COMMITTER_NAME: 'Colony',
    GIT_COMMITTER_EMAIL: 'colony@localhost',
    ...(timeLimit !== undefined && { [timeLimitVariable]: timeLimit }),
  }
}

/** File names need not be UTF-8, so records hold one character for each byte. */
export function splitRecords(output: Buffer): string[] {
  return output.toString('latin1').split('\0').slice(0, -1)
}

export function joinRecords(records: readonly string[]): Buffer {
  return Buffer.from(records.map((record) => `${record}\0`).join(''), 'latin1')
}

export function toolFailure(tool: 'git' | 'jj', stderr: string): ColonyError {
  const known = ColonyError.from(new Error(stderr))
  if (known.code === 'disk_full') return known
  const special = /^error: (.+): (?:unsupported file type|can only add regular files)/m.exec(
    stderr,
  )?.[1]
  if (special !== undefined) {
    return new ColonyError(
      'unsupported',
      `${special} is a named pipe (FIFO), socket or device, which git cannot keep.`,
      {
        hint: 'Delete it or put a file in its place, then try again.',
        details: { files: [special] },
      },
    )
  }
  return new ColonyError('command_failed', `${tool} failed: ${stderr.trim()}`, {
    hint: `Mend what ${tool} reports, then try again.`,
  })
}

function neverEnded(why: string): Outcome {
  return { exitCode: undefined, stdout: Buffer.alloc(0), stderr: why }
}

function tooLarge(): ColonyError {
  return new ColonyError('unsupported', 'The changes are too large to show: over 256 MiB.', {
    hint: 'Delete the largest new files, or name them in .gitignore.',
  })
}
