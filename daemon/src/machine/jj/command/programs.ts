import { spawnSync } from 'node:child_process'
import { constants } from 'node:os'
import { join } from 'node:path'
import type { Settings } from './settings.ts'

export type Variables = Record<string, string | undefined>

/** Gives the output without its last newline. Text has one character for each byte, both ways. */
export type Run = (args: string[], options?: RunOptions) => string

interface RunOptions {
  input?: string
  /** Exit codes besides 0 that are answers, not failures. */
  accept?: number[]
}

const timeoutMs = 600_000

/** Our files in `.jj`. The rest of that folder is jj's, and only jj writes it. */
export function placesIn(root: string) {
  const dir = join(root, '.jj/colony')
  return {
    dir,
    /** The git repository behind jj. It borrows the colony's objects, and has refs of its own. */
    gitDir: join(dir, 'git'),
    /** The workspace's files, as `git add --all` would stage them. */
    index: join(dir, 'index'),
    config: join(dir, 'config.toml'),
    state: join(dir, 'state.json'),
  }
}

/** git and jj, on each of the repositories that the command deals with. */
export class Programs {
  readonly settings: Settings
  readonly places: ReturnType<typeof placesIn>
  /** The colony's own git. */
  readonly git: Run
  /** The same, but it writes our index, and keeps new objects in the mirror. */
  readonly gitOnFiles: Run
  readonly gitOnMirror: Run
  /** With none of the user's config. */
  readonly jj: Run
  readonly #env: Variables

  constructor(settings: Settings, inherited: Variables) {
    const { root } = settings
    this.settings = settings
    this.places = placesIn(root)
    const { gitDir, index } = this.places
    // In a hook, git sets these for a purpose of its own.
    const located = /^GIT_(DIR|WORK_TREE|INDEX_FILE|OBJECT_DIRECTORY|COMMON_DIR|PREFIX)$/
    this.#env = Object.fromEntries(
      Object.entries(inherited).filter(([name]) => !located.test(name)),
    )
    const git = (env: Variables, ...flags: string[]) =>
      runner([settings.git, ...flags], root, { ...this.#env, ...env })
    const own = { GIT_DIR: join(root, '.git'), GIT_WORK_TREE: root }
    const quietly = ['-c', 'core.hooksPath=/dev/null', '-c', 'core.splitIndex=false']
    const scratch = { GIT_INDEX_FILE: index, GIT_OBJECT_DIRECTORY: join(gitDir, 'objects') }
    this.git = git(own)
    this.gitOnFiles = git({ ...own, ...scratch }, ...quietly, '-c', 'core.safecrlf=false')
    this.gitOnMirror = git({ GIT_DIR: gitDir }, ...quietly)
    this.jj = runner([settings.jj, '--color=never'], root, { ...this.#env, JJ_CONFIG: '/dev/null' })
  }

  /** jj's own look at the files is left out, since it differs from git's. */
  get mirrorFlags(): string[] {
    return ['--ignore-working-copy', `--config-file=${this.places.config}`]
  }

  jjOnMirror(args: string[]): string {
    return this.jj([...this.mirrorFlags, ...args])
  }

  /** In the user's folder, with their config and terminal. */
  jjAsUser(args: string[], stderr: 'inherit' | 'pipe') {
    return runAttached([this.settings.jj, ...this.mirrorFlags, ...args], this.#env, stderr)
  }
}

export function runAttached(
  [program = '', ...args]: string[],
  env: Variables,
  stderr: 'inherit' | 'pipe' = 'inherit',
): { exitCode: number; messages: Buffer } {
  // Ctrl+C reaches jj and its pager too, and is theirs to act on.
  process.on('SIGINT', () => undefined)
  const run = spawnSync(program, args, { env, stdio: ['inherit', 'inherit', stderr] })
  if (run.error) throw run.error
  const exitCode = run.signal ? 128 + constants.signals[run.signal] : (run.status ?? 1)
  return { exitCode, messages: run.output[2] ?? Buffer.alloc(0) }
}

function runner([program = '', ...flags]: string[], cwd: string, env: Variables): Run {
  return (args, { input = '', accept = [] } = {}) => {
    const { error, status, stdout, stderr } = spawnSync(program, [...flags, ...args], {
      ...{ cwd, env, timeout: timeoutMs, maxBuffer: Infinity },
      ...(input !== '' && { input: Buffer.from(input, 'latin1') }),
    })
    if (status === 0 || (status !== null && accept.includes(status))) {
      return stdout.toString('latin1').replace(/\n$/, '')
    }
    throw new Error(`${program} failed: ${error?.message ?? stderr.toString().trim()}`)
  }
}

export const linesOf = (text: string): string[] => text.split('\n').filter(Boolean)
export const recordsOf = (text: string): string[] => text.split('\0').filter(Boolean)
export const fromBytes = (text: string): string => Buffer.from(text, 'latin1').toString()
export const toBytes = (text: string): string => Buffer.from(text).toString('latin1')
