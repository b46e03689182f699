import { join } from 'node:path'
import type { Duplex } from 'node:stream'
import type { Logger } from 'pino'
import { ColonyError } from '#proto'
import type { ColonyRefs, Workspace } from '../../contracts/machine/index.ts'
import {
  OutOfWatches,
  type Environment,
  type Watch,
  type Watches,
} from '../../shared/system/index.ts'
import { stageOf, type Store } from '../store/index.ts'
import { fetchForColony } from './fetch.ts'
import { giveRefs } from './give.ts'
import { answerHelper } from './helper-session.ts'
import { serveHelper } from './helper.ts'
import { ProjectRefs } from './project.ts'
import { Remote } from './remote.ts'
import type { UserRefs } from './user-refs.ts'

export interface RefsPorts {
  environment: Environment
  watches: Watches
  log: Logger
  workspaces: {
    storeOf(workspace: Workspace): Store
    hold<T>(workspace: Workspace, work: () => Promise<T> | T): Promise<T>
  }
}

interface Follower {
  workspace: Workspace
  /** What it has been given. */
  user?: UserRefs
  /** On its `.git`, while something has to wait for its git. */
  waiting?: Watch
  retry?: NodeJS.Timeout
  failures: number
  stop(): void
}

/** Retries get slower, and end after about half a minute. */
const firstRetryMs = 100
const maxFailures = 8

/** Keeps the refs of running colonies and spares in line with the user's, and serves their fetches. */
export class Refs implements ColonyRefs {
  readonly #ports: RefsPorts
  readonly #projects = new WeakMap<Store, ProjectRefs>()
  readonly #followers = new Map<string, Follower>()

  constructor(ports: RefsPorts) {
    this.#ports = ports
    ports.watches.onOverflow(() =>
      this.#followers.forEach((follower) => this.#catchUp(follower.workspace)),
    )
  }

  /** Has the user's refs read while a workspace is being made. */
  readAhead(workspace: Workspace): void {
    this.#projectOf(workspace)
      .read()
      .catch(() => undefined)
  }

  /** For the holder of the workspace's lock. A colony works with outdated refs, so it never rejects. */
  async update(workspace: Workspace): Promise<void> {
    const follower = this.#followers.get(workspace.id)
    try {
      const user = await this.#projectOf(workspace).provide()
      if (stageOf(workspace) !== 'live' || (follower?.user === user && !follower.waiting)) return
      const isWaiting = giveRefs(workspace, user)
      if (!follower) return
      Object.assign(follower, { user, failures: 0 })
      this.#awaitSwitch(workspace, follower, isWaiting)
    } catch (error) {
      if (follower && ++follower.failures <= maxFailures) {
        clearTimeout(follower.retry)
        const delayMs = firstRetryMs * 2 ** (follower.failures - 1)
        follower.retry = setTimeout(() => this.#catchUp(workspace), delayMs).unref()
      }
      if (ColonyError.from(error).code !== 'wrong_state') this.#warn(workspace, error)
    }
  }

  async follow(workspace: Workspace): Promise<void> {
    await this.#ports.workspaces.hold(workspace, () => this.start(workspace))
  }

  /** `follow`, for the holder of the workspace's lock. */
  async start(workspace: Workspace): Promise<void> {
    await this.unfollow(workspace)
    if (stageOf(workspace) !== 'live') return
    const close = serveHelper(
      workspace,
      (connection) => this.#answer(workspace, connection),
      (error) => this.#warn(workspace, error),
    )
    const listening = this.#projectOf(workspace).listen(() => this.#catchUp(workspace))
    const follower: Follower = {
      workspace,
      failures: 0,
      stop() {
        close()
        listening.close()
        follower.waiting?.close()
        clearTimeout(follower.retry)
      },
    }
    this.#followers.set(workspace.id, follower)
    await this.update(workspace)
  }

  unfollow({ id }: Workspace): Promise<void> {
    this.#followers.get(id)?.stop()
    this.#followers.delete(id)
    return Promise.resolve()
  }

  #catchUp(workspace: Workspace): void {
    const update = () => (this.#followers.has(workspace.id) ? this.update(workspace) : undefined)
    // The reading is shared, and needs no colony's lock.
    const provided = this.#projectOf(workspace)
      .provide()
      .catch(() => undefined)
    void provided
      .then(() => this.#ports.workspaces.hold(workspace, update))
      .catch((error: unknown) => this.#warn(workspace, error))
  }

  /** A branch that was checked out follows the user's as soon as the agent has left it. */
  #awaitSwitch(workspace: Workspace, follower: Follower, isWaiting: boolean): void {
    follower.waiting?.close()
    follower.waiting = undefined
    if (!isWaiting || this.#followers.get(workspace.id) !== follower) return
    try {
      follower.waiting = this.#ports.watches.open(join(workspace.path, '.git'), (name) => {
        if (/^(HEAD|rebase-.*|BISECT_START)$/.test(name)) this.#catchUp(workspace)
      })
    } catch (error) {
      if (!(error instanceof OutOfWatches)) throw error
      follower.user = undefined
    }
  }

  #answer(workspace: Workspace, connection: Duplex): Promise<void> {
    const { environment, workspaces } = this.#ports
    const store = workspaces.storeOf(workspace)
    return answerHelper(connection, {
      openRemote: (name, url) => Remote.open(environment, workspace.checkout, name, url),
      fetch: (remote, ids, depth) => fetchForColony(store, workspace, remote, { ids, depth }),
      onOffered: () => Promise.resolve(),
    })
  }

  #projectOf(workspace: Workspace): ProjectRefs {
    const store = this.#ports.workspaces.storeOf(workspace)
    const project =
      this.#projects.get(store) ?? new ProjectRefs(store, workspace.checkout, this.#ports)
    this.#projects.set(store, project)
    return project
  }

  #warn({ id }: Workspace, err: unknown): void {
    this.#ports.log.warn({ err, id }, "a colony's refs stay behind")
  }
}
