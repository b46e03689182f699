import type { Variables } from '../../system/index.ts'

export interface TimeLimit {
  timeoutMs: number
  /** The likely cause, and what to do about it. */
  hint: string
}

/** Seconds. It takes the place of every limit here. */
export const timeLimitVariable = 'COLONY_GIT_TIMEOUT'

const minuteMs = 60_000
const slowDisk = 'A disk or a network mount may have stopped answering.'

const usual = { minutes: 10, cause: slowDisk }
const kinds = [
  {
    commands: ['config', 'rev-parse', 'show-ref', 'symbolic-ref', 'var'],
    minutes: 2,
    cause: slowDisk,
  },
  {
    commands: ['commit-tree'],
    minutes: 10,
    cause: 'A signing program may be waiting for a passphrase or a touch: unlock your key first.',
  },
  {
    // `update-ref` holds a branch's lock for as long as a merge moves files.
    commands: ['add', 'checkout-index', 'read-tree', 'update-index', 'update-ref'],
    minutes: 60,
    cause: 'A filter from .gitattributes, such as git-lfs, may be stuck.',
  },
  {
    commands: ['clone', 'fetch', 'gc', 'index-pack', 'pack-objects', 'repack', 'unpack-objects'],
    minutes: 60,
    cause: slowDisk,
  },
]

/** How long git or jj may take for these arguments. */
export function timeLimitOf(args: readonly string[], env: Variables): TimeLimit {
  const command = commandOf(args)
  const { minutes, cause } = kinds.find(({ commands }) => commands.includes(command)) ?? usual
  const seconds = Number(env[timeLimitVariable])
  return {
    timeoutMs: seconds > 0 ? seconds * 1000 : minutes * minuteMs,
    hint: `${cause} If it only needs longer, start the daemon with ${timeLimitVariable} set to more seconds.`,
  }
}

/** The subcommand, such as `fetch`. */
export function commandOf(args: readonly string[]): string {
  const takesValue = (arg = '') => ['-c', '-C', '-R', '--config'].includes(arg)
  return args.find((arg, at) => !arg.startsWith('-') && !takesValue(args[at - 1])) ?? ''
}
