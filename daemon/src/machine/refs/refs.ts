import { join } from 'node:path'
import type { Duplex } from 'node:stream'
import type { Logger } from 'pino'
import { ColonyError } from '#proto'
import type { ColonyRefs, MachineRecords, Workspace } from '../../contracts/machine/index.ts'
import {
  OutOfWatches,
  type Environment,
  type Watch,
  type Watches,
} from '../../shared/system/index.ts'
import { addMark } from '../line/index.ts'
import { stageOf, type Store } from '../store/index.ts'
import { fetchForColony } from './fetch.ts'
import { giveRefs } from './give.ts'
import { answerHelper } from './helper-session.ts'
import { serveHelper } from './helper.ts'
import { ProjectRefs } from './project.ts'
import { Remote } from './remote.ts'
import { downloadUpstream, noteUpstream, targetTipsOf, trackUpstream } from './upstream.ts'
import type { UserRefs } from './user-refs.ts'

export interface RefsPorts {
  environment: Environment
  watches: Watches
  log: Logger
  lineageOf: MachineRecords['lineageOf']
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
  /** By store and checkout, since a store can adopt a checkout that has moved. */
  readonly #projects = new WeakMap<Store, Map<string, ProjectRefs>>()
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
      if (stageOf(workspace) !== 'live') return
      const target = this.#ports.lineageOf(workspace.id)?.target
      for (const tip of target ? targetTipsOf(user, target) : [])
        await addMark(this.#ports.workspaces.storeOf(workspace), workspace, tip)
      if (follower?.user === user && !follower.waiting) return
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

  async fetchUpstream(workspace: Workspace, branch: string): Promise<void> {
    const { environment, workspaces } = this.#ports
    const store = workspaces.storeOf(workspace)
    const user = await this.#projectOf(workspace).provide()
    const found = await downloadUpstream(environment, store, workspace, user, branch)
    if (!found) return
    await workspaces.hold(workspace, async () => {
      await this.update(workspace)
      await addMark(store, workspace, found.tip)
      trackUpstream(workspace, found.ref, found.tip)
    })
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
      onOffered: async (remote, listing) => {
        const user = await this.#projectOf(workspace).provide()
        const upstream = user.upstreams.get(this.#ports.lineageOf(workspace.id)?.target ?? '')
        if (upstream?.remote !== remote.name) return
        const tip = await noteUpstream(store, user, upstream, listing)
        if (tip === undefined) return
        // The lock's holder may be waiting for this very fetch, as for a hook. The mark need only
        // come before the next look at the colony.
        workspaces
          .hold(workspace, () => addMark(store, workspace, tip))
          .catch((error: unknown) => this.#warn(workspace, error))
      },
    })
  }

  #projectOf(workspace: Workspace): ProjectRefs {
    const store = this.#ports.workspaces.storeOf(workspace)
    const { checkout } = workspace
    const projects = this.#projects.get(store) ?? new Map<string, ProjectRefs>()
    const project = projects.get(checkout) ?? new ProjectRefs(store, checkout, this.#ports)
    this.#projects.set(store, projects.set(checkout, project))
    return project
  }

  #warn({ id }: Workspace, err: unknown): void {
    this.#ports.log.warn({ err, id }, "a colony's refs stay behind")
  }
}
