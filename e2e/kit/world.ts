import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { DatabaseSync } from 'node:sqlite'
import { onTestFailed } from 'vitest'
import type { Colony, Request, Status } from '#proto'
import { Client } from '#proto/client'
import {
  layoutOf,
  packageRoot,
  readOrEmpty,
  type Variables,
} from '../../daemon/src/shared/system/index.ts'
import { setupOf, type AgentName } from './agents/index.ts'
import { Machine, type Files, type RunOptions, type User } from './machine.ts'
import { startModel } from './model.ts'
import { until } from './until.ts'

export const users: User[] = ['user', 'root']

export const fixture = (name: string): string =>
  readFileSync(join(import.meta.dirname, '../fixtures', name), 'utf8')

/** A project whose one service shows `page.txt` on port 3000. Spares cost time, so it has none. */
export function appFiles(moreConfig = '', { poolSize = 0 } = {}): Files {
  return {
    'colony.toml': `[colony]\nname = "app"\n[pool]\nsize = ${poolSize}\n[services.web]\ncommand = "node server.js"\nport = 3000\n${moreConfig}`,
    'server.js': fixture('serves-page.js'),
    'page.txt': 'original\n',
  }
}

export async function startWorld({
  user = 'user',
  env = {},
}: { user?: User; env?: Variables } = {}) {
  const world = new World(user)
  Object.assign(world.env, env)
  await world.boot()
  return world
}

/** A test machine with Colony installed, driven as a user drives it. */
export class World extends Machine {
  colonyCommand = ['node', this.pathOf(join(packageRoot, 'bin/colony.js'))]

  get layout() {
    return layoutOf(this.env.COLONY_HOME ?? join(this.home, '.colony'))
  }

  get token(): string {
    return readFileSync(this.layout.token, 'utf8').trim()
  }

  /** Quicker than the command, for what a test only looks at. */
  get api(): Client {
    return new Client({ socketPath: this.layout.apiSocket, token: this.token })
  }

  /** Runs `colony`. A failure is a result, not an error. */
  try(args: string[], options?: RunOptions) {
    return this.run([...this.colonyCommand, ...args], options)
  }

  /** Runs a `colony` command that must succeed, and gives its output. */
  colony(...args: string[]): Promise<string> {
    return this.output([...this.colonyCommand, ...args])
  }

  async json<Data>(...args: string[]): Promise<Data> {
    return JSON.parse(await this.colony('--json', ...args)) as Data
  }

  /** Through the command where that has something to do: read flags, or start the daemon. */
  async spawn(name: string, repo: string, ...flags: string[]): Promise<Colony> {
    if (flags.length > 0 || !(await this.isUp()))
      return this.json('spawn', name, '--repo', repo, ...flags)
    const colony = await this.api.call('spawn', { name, repo, wait: true })
    if (colony.state !== 'running') throw new Error(JSON.stringify(colony.failure))
    return colony
  }

  async isUp(): Promise<boolean> {
    return existsSync(this.layout.token) && this.status().then(Boolean, () => false)
  }

  show(name: string): Promise<Colony> {
    return this.api.call('show', { name })
  }

  status(): Promise<Status> {
    return this.api.call('status', {})
  }

  /** The ids of the spares that are ready to be claimed, once there are `count` and no others. */
  spares(count: number): Promise<string[]> {
    const look = () => {
      using database = new DatabaseSync(this.layout.database, { readOnly: true })
      const rows = database.prepare("SELECT id, record ->> '$.ip' AS ip FROM spares").all()
      return rows.length === count && rows.every(({ ip }) => ip) && rows.map(({ id }) => String(id))
    }
    return until(`there are ${count} spares`, look)
  }

  /** Runs a shell script in a colony. A failure is a result, not an error. */
  async sh(name: string, script: string, ...args: string[]) {
    const result = await this.api.call('exec', {
      name,
      command: ['sh', '-c', script, 'sh', ...args],
    })
    return { ...result, stdout: result.stdout.trim() }
  }

  /** Kills one of the daemon's processes, and resolves when it is gone. */
  async crash(name: keyof Status['pids']): Promise<void> {
    const pid = Number((await this.status()).pids[name])
    await this.kill(pid)
    // It looks dead, and its sockets are still open, until its last thread has ended.
    await until(`${name} is gone`, () => !existsSync(`${this.procDir}/${pid}`))
  }

  async requestOf(name: string): Promise<Request> {
    await this.api.call('wait', { name, for: 'input', timeout: 120 })
    const request = (await this.api.call('inbox', {}))
      .filter((item) => 'tool' in item)
      .find(({ colony }) => colony === name)
    if (!request) throw new Error(`${name} needs input, but the inbox has no request of it`)
    return request
  }

  git(repo: string, ...args: string[]): Promise<string> {
    return this.output(['git', ...args], { cwd: repo })
  }

  /** Makes a repository with these files in its first commit. */
  async repository(files: Files, name = 'app'): Promise<string> {
    const repo = join(this.home, 'code', name)
    this.write(repo, files)
    await this.git(repo, 'init', '--quiet')
    await this.commit(repo, 'Start')
    return repo
  }

  async commit(repo: string, message: string, files: Files = {}): Promise<void> {
    this.write(repo, files)
    await this.git(repo, 'add', '--all')
    await this.git(repo, 'commit', '--quiet', '--message', message)
  }

  /** The last warnings and errors in the logs of the daemon's processes. */
  complaints(): string[] {
    const { logsDir } = this.layout
    return (existsSync(logsDir) ? readdirSync(logsDir) : []).flatMap((name) =>
      readOrEmpty(join(logsDir, name))
        .split('\n')
        .filter((line) => line && !/^\{"level":[123]0|^dnsmasq/.test(line))
        .slice(-10)
        .map((line) => `${name}: ${line.slice(0, 1000)}`),
    )
  }

  complainOnFailure(): void {
    onTestFailed(() => console.error(this.complaints().join('\n')))
  }

  /** A failed test shows the complaints. Benchmarks use worlds too, and have no such hook. */
  override async [Symbol.asyncDispose](): Promise<void> {
    const complaints = this.complaints()
    if (process.env.VITEST) onTestFailed(() => console.error(complaints.join('\n')))
    await super[Symbol.asyncDispose]()
  }

  /** Installs the pinned agents, with one scripted model. Call it before the daemon starts. */
  async withAgents(...names: AgentName[]) {
    const model = await startModel()
    for (const name of names) {
      const { variables, files } = setupOf(name, model.url, (path) => this.pathOf(path))
      Object.assign(this.env, variables)
      this.write(this.home, files)
    }
    return model
  }

  withClaude() {
    return this.withAgents('claude')
  }
}
