import { readdirSync } from 'node:fs'
import { setTimeout as delay } from 'node:timers/promises'
import { readOrEmpty } from './files.ts'

/** A pid alone could come to mean another process; with its start time it cannot. */
export interface ProcessIdentity {
  pid: number
  startedAt: string
}

/** Reads a line of `/proc/PID/stat`. A process that has exited has no identity. */
export function identityOf(stat: string): ProcessIdentity | undefined {
  const fields = fieldsOf(stat)
  const startedAt = fields[19]
  return startedAt && fields[0] !== 'Z' ? { pid: parseInt(stat), startedAt } : undefined
}

export function identify(pid: number): ProcessIdentity | undefined {
  return identityOf(readOrEmpty(`/proc/${pid}/stat`))
}

export function isAlive(process: ProcessIdentity): boolean {
  return identify(process.pid)?.startedAt === process.startedAt
}

/** Signals a process, or with a negative id a group, that may have ended already. */
export function sendSignal(id: number, signal: NodeJS.Signals): boolean {
  try {
    return process.kill(id, signal)
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ESRCH') throw error
    return false
  }
}

export function hasLivingGroup(group: number): boolean {
  return readdirSync('/proc').some((pid) => {
    const [state, , itsGroup] = Number(pid) ? fieldsOf(readOrEmpty(`/proc/${pid}/stat`)) : []
    return state !== 'Z' && Number(itsGroup) === group
  })
}

/** Ends a process and all that descend from it. They get a moment in which to remove their locks. */
export async function endProcessTree(pid: number, graceMs = 2000): Promise<void> {
  const tree = treeOf(pid).flatMap((member) => identify(member) ?? [])
  const signal = (pids: number[], name: NodeJS.Signals) => {
    // A helper that runs as another user is beyond our reach.
    for (const member of pids) Promise.try(sendSignal, member, name).catch(() => undefined)
  }
  const living = () => tree.filter(isAlive).map((member) => member.pid)
  signal(living(), 'SIGTERM')
  for (let waitedMs = 0; waitedMs < graceMs && living().length > 0; waitedMs += 10) await delay(10)
  signal(living().flatMap(treeOf), 'SIGKILL')
}

/** The folders of a process's threads in `/proc`. */
export function threadsOf(pid: number): string[] {
  try {
    return readdirSync(`/proc/${pid}/task`).map((thread) => `/proc/${pid}/task/${thread}`)
  } catch {
    return []
  }
}

function treeOf(pid: number): number[] {
  const children = threadsOf(pid).flatMap((dir) => readOrEmpty(`${dir}/children`).split(' '))
  return [pid, ...children.filter(Boolean).map(Number).flatMap(treeOf)]
}

export const bootIdPath = '/proc/sys/kernel/random/boot_id'
export const bootId = (): string => readOrEmpty(bootIdPath).trim()

/** The fields after the name, which is in brackets and may hold anything. */
const fieldsOf = (stat: string) => stat.slice(stat.lastIndexOf(')') + 2).split(' ')
