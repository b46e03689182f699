// Node starts a program with fork(2), which copies the caller's page tables, blocks it for about
// 8 ms and makes it fault on every page that it writes next. posix_spawn(3) copies nothing.
import type { Variables } from '../system/index.ts'
import { bind, bindPosix } from './libc.ts'
import { lowerIfInBackground } from './priority.ts'

export interface SpawnOptions {
  cwd?: string
  env: Variables
  /** The descriptors that become 0, 1 and 2. Each is above 2, or null for `/dev/null`. */
  stdio: readonly (number | null)[]
  /** In a session and process group of its own. */
  detached?: boolean
}

export interface Ending {
  /** As a shell gives it: 128 and the number of the signal, if one ended the process. */
  exitCode: number
  wasKilled: boolean
}

const posixSpawn = bindPosix(
  'int posix_spawn(int *pid, str path, void *actions, void *attributes, str *argv, str *env)',
)
const initActions = bindPosix('int posix_spawn_file_actions_init(void *actions)')
const destroyActions = bindPosix('int posix_spawn_file_actions_destroy(void *actions)')
const addDup2 = bindPosix('int posix_spawn_file_actions_adddup2(void *actions, int fd, int to)')
const addChdir = bindPosix('int posix_spawn_file_actions_addchdir_np(void *actions, str path)')
const addOpen = bindPosix(
  'int posix_spawn_file_actions_addopen(void *actions, int fd, str path, int flags, int mode)',
)
const initAttributes = bindPosix('int posix_spawnattr_init(void *attributes)')
const setFlags = bindPosix('int posix_spawnattr_setflags(void *attributes, short flags)')
const setDefaultSignals = bindPosix(
  'int posix_spawnattr_setsigdefault(void *attributes, void *set)',
)
const waitpid = bind('int waitpid(int pid, int *status, int options)')

const POSIX_SPAWN_SETSIGDEF = 0x04
const POSIX_SPAWN_SETSIGMASK = 0x08
const POSIX_SPAWN_SETSID = 0x80
const O_RDWR = 2
const WNOHANG = 1
/** More than any of the C library's opaque structures takes. */
const structureBytes = 512

const children = new Map<number, (ending: Ending) => void>()
let keepAlive: NodeJS.Timeout | undefined

/** Starts the program at the path `argv[0]`, and throws if it cannot be run. */
export function spawnProgram(argv: readonly string[], { cwd, env, stdio, detached }: SpawnOptions) {
  const variables = Object.entries(env).map(([name, value]) => `${name}=${value}`)
  // C would take it for the end of the text.
  if ([...argv, ...variables, cwd].some((text) => text?.includes('\0')))
    throw new TypeError('An argument or a variable of a program cannot hold a NUL character.')
  keepAlive ??= startReaping()

  const started = new Int32Array(1)
  const actions = Buffer.alloc(structureBytes)
  initActions(actions)
  try {
    stdio.forEach((fd, to) =>
      fd === null ? addOpen(actions, to, '/dev/null', O_RDWR, 0) : addDup2(actions, fd, to),
    )
    if (cwd !== undefined) addChdir(actions, cwd)
    const attributes = attributesOf(detached ? POSIX_SPAWN_SETSID : 0)
    posixSpawn(started, argv[0], actions, attributes, [...argv, null], [...variables, null])
  } finally {
    destroyActions(actions)
  }
  const [pid = 0] = started
  lowerIfInBackground(pid)
  keepAlive.ref()
  return { pid, ended: new Promise<Ending>((resolve) => children.set(pid, resolve)) }
}

/** No signal is blocked or ignored, as Node ignores SIGPIPE. */
function attributesOf(flags: number): Buffer {
  const attributes = Buffer.alloc(structureBytes)
  initAttributes(attributes)
  setDefaultSignals(attributes, Buffer.alloc(structureBytes, 0xff))
  setFlags(attributes, flags | POSIX_SPAWN_SETSIGDEF | POSIX_SPAWN_SETSIGMASK)
  return attributes
}

/** A listener for a signal does not keep Node running, so this gives a timer that does. */
function startReaping(): NodeJS.Timeout {
  const timer = setInterval(() => undefined, 2 ** 30).unref()
  process.on('SIGCHLD', () => {
    const status = new Int32Array(1)
    for (const [pid, resolve] of children) {
      if (waitpid(pid, status, WNOHANG) === 0) continue
      children.delete(pid)
      resolve(endingOf(status[0] ?? 0))
    }
    if (children.size === 0) timer.unref()
  })
  return timer
}

function endingOf(status: number): Ending {
  const signal = status & 0x7f
  return { exitCode: signal ? 128 + signal : status >> 8, wasKilled: signal !== 0 }
}
