import { once } from 'node:events'
import {
  lchownSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  writeFileSync,
  chmodSync,
} from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { execa, type Options } from 'execa'
import {
  identityOf,
  packageRoot,
  readEnvironment,
  readOrEmpty,
  removeTree,
  requireTool,
  type Variables,
} from '../../daemon/src/shared/system/index.ts'
import { closeInheritedOnExec, runProgram } from '../../daemon/src/shared/native/index.ts'
import { enterEmptyNetwork } from './network.ts'

export type User = 'root' | 'user'
export type Files = Record<string, string | Buffer>
export interface RunOptions {
  cwd?: string
  env?: Variables
  input?: string | Buffer
  asAdmin?: boolean
}

const ordinaryUid = 1717
const environment = readEnvironment()
const nsenter = requireTool('nsenter', environment)
/** `npm test` gives an ordinary user a user namespace, in which no other uid exists. */
const hasOtherUids = /^\s*0\s+0\s+\d{4,}/.test(readFileSync('/proc/self/uid_map', 'utf8'))

/**
 * A fresh machine for one test: its own network, processes and mounts, an empty home, and nothing
 * of the environment that the test runs in.
 */
export class Machine {
  readonly dir = mkdtempSync(join(tmpdir(), 'colony-test-'))
  readonly home = join(this.dir, 'home')
  readonly uid: number
  readonly env: Record<string, string>
  #power: { initPid: number; off(): Promise<unknown> } | undefined

  constructor(user: User) {
    this.uid = user === 'root' ? 0 : ordinaryUid
    this.env = {
      HOME: this.home,
      PATH: `${this.dir}/opt/bin:/usr/local/bin:/usr/bin:/bin`,
      SHELL: '/bin/bash',
      LANG: 'C.UTF-8',
      COLONY_TOOLS: `${this.dir}/opt/tools`,
    }
    // Or each scenario would compile Colony afresh. A benchmark's machine is left as a user's is.
    if (process.env.VITEST) {
      this.env.NODE_COMPILE_CACHE = `${this.dir}/opt/cache`
      this.env.NODE_COMPILE_CACHE_PORTABLE = '1'
    }
    chmodSync(this.dir, 0o755)
    for (const dir of ['opt/colony', 'opt/tools', 'opt/cache'])
      mkdirSync(join(this.dir, dir), { recursive: true })
    this.write(this.dir, {
      'opt/bin/node': '',
      'etc/passwd': `${readOrEmpty('/etc/passwd')}tester:x:${ordinaryUid}:${ordinaryUid}::${this.home}:/bin/bash\n`,
      'etc/resolv.conf': 'nameserver 127.0.0.53\n',
      'home/.gitconfig':
        '[user]\nname = Test\nemail = test@example.test\n[init]\ndefaultBranch = main\n',
    })
    closeInheritedOnExec()
    enterEmptyNetwork()
  }

  async boot(): Promise<void> {
    const compileCache = join(packageRoot, `node_modules/.cache/scenarios/${this.uid}`)
    mkdirSync(compileCache, { recursive: true })
    this.own(compileCache)
    const paths = [this.dir, packageRoot, environment.toolsDir, process.execPath, compileCache]
    const unshare = execa(
      requireTool('unshare', environment),
      [
        ...['--mount', '--pid', '--mount-proc', '--kill-child'],
        ...[
          'sh',
          join(import.meta.dirname, 'boot.sh'),
          ...paths,
          requireTool('catatonit', environment),
        ],
      ],
      { env: { PATH: this.env.PATH }, extendEnv: false },
    )
    await Promise.race([once(unshare.stdout, 'data'), unshare])
    const pid = Number(unshare.pid)
    const initPid = parseInt(readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8'))
    this.#power = { initPid, off: () => (unshare.stdin.end(), unshare) }
  }

  /** Ends every process at once, with no chance to clean up. */
  async powerOff(): Promise<void> {
    await this.#power?.off()
    this.#power = undefined
  }

  /** Where a file of the project is on this machine. */
  pathOf(projectFile: string): string {
    return projectFile.replace(packageRoot, `${this.dir}/opt/colony`)
  }

  /** What goes before an administrator's command to run it as the machine's user. */
  get asUser(): string[] {
    const id = String(this.uid)
    if (this.uid === 0) return []
    return hasOtherUids
      ? ['setpriv', '--reuid', id, '--regid', id, '--clear-groups']
      : ['unshare', '--map-user', id, '--map-group', id]
  }

  /** The command line that runs `argv` here, as the machine's user or as its administrator. */
  commandLine(argv: string[], { cwd = this.home, asAdmin = false } = {}): [string, ...string[]] {
    const enter = [`--target=${this.#power?.initPid ?? 0}`, '--mount', '--pid', `--wdns=${cwd}`]
    return [nsenter, ...enter, ...(asAdmin ? [] : this.asUser), ...argv]
  }

  /** Runs a program as the machine's user. A failure is a result, not an error. */
  run(argv: string[], { cwd, env, input = '', asAdmin }: RunOptions = {}) {
    const [file, ...args] = this.commandLine(argv, { cwd, asAdmin })
    const options = {
      env: { ...this.env, ...env },
      extendEnv: false,
      reject: false,
      input,
    } as const
    return execa(file, args, options satisfies Options)
  }

  /** Gives the output of a program that must succeed. */
  async output(argv: string[], { env, input, ...place }: RunOptions = {}): Promise<string> {
    const run = await runProgram(this.commandLine(argv, place), {
      env: { ...this.env, ...env },
      input,
    })
    const stdout = run.stdout.toString().replace(/\r?\n$/, '')
    if (run.exitCode === 0) return stdout
    throw new Error(`${argv.join(' ')} exited with ${run.exitCode}\n${stdout}\n${run.stderr}`)
  }

  /** Writes files as the machine's user. One that starts with #! is executable. */
  write(dir: string, files: Files): void {
    for (const [name, content] of Object.entries(files)) {
      const path = join(dir, name)
      const firstMade = mkdirSync(dirname(path), { recursive: true })
      for (let made = dirname(path); firstMade && made.startsWith(firstMade); made = dirname(made))
        this.own(made)
      writeFileSync(path, content, {
        mode: content.slice(0, 2).toString() === '#!' ? 0o755 : 0o644,
      })
      this.own(path)
    }
  }

  /** Gives a file to the machine's user. */
  own(path: string): void {
    if (hasOtherUids) lchownSync(path, this.uid, this.uid)
  }

  /** This machine's /proc, as the test reaches it. */
  get procDir(): string {
    return `/proc/${this.#power?.initPid ?? 0}/root/proc`
  }

  /** The command lines of the running processes, by their pids on this machine. */
  processes(): Map<number, string> {
    const proc = this.procDir
    const running = readdirSync(proc)
      .filter((name) => /^\d+$/.test(name) && identityOf(readOrEmpty(`${proc}/${name}/stat`)))
      .map(
        (pid) =>
          [
            Number(pid),
            readOrEmpty(`${proc}/${pid}/cmdline`).replaceAll('\0', ' ').trim(),
          ] as const,
      )
    return new Map(running.filter(([pid, line]) => pid !== 1 && line !== 'cat'))
  }

  /**
   * The processes whose command line matches, without their own forks: until a fork becomes
   * another program, it shows its parent's command line.
   */
  pidsOf(commandLine: RegExp): number[] {
    const matches = [...this.processes()].flatMap(([pid, line]) =>
      commandLine.test(line) ? [pid] : [],
    )
    return matches.filter((pid) => {
      const parent = /^PPid:\s+(\d+)/m.exec(readOrEmpty(`${this.procDir}/${pid}/status`))
      return parent && !matches.includes(Number(parent[1]))
    })
  }

  async kill(pid: number, signal = 'KILL'): Promise<void> {
    await this.output(['sh', '-c', 'kill -s "$0" "$1"', signal, String(pid)])
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.powerOff()
    await removeTree(this.dir)
  }
}
