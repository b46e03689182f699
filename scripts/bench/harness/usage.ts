import { readOrEmpty } from '../../../daemon/src/shared/system/index.ts'
import type { Machine } from '../../../e2e/kit/machine.ts'

const tickMs = 10

/** PSS splits each shared page among its users, so it adds up. Pids are the machine's own. */
export function pssMiB(machine: Machine, pids: Iterable<number> = machine.processes().keys()) {
  const kiB = [...pids].map((pid) =>
    Number(/^Pss:\s+(\d+)/m.exec(readOrEmpty(`${machine.procDir}/${pid}/smaps_rollup`))?.[1] ?? 0),
  )
  return sum(kiB) / 1024
}

/** User and system time so far, with that of children which have ended. */
export function cpuMs(machine: Machine, pids: Iterable<number> = machine.processes().keys()) {
  const ticks = [...pids].flatMap((pid) => {
    const stat = readOrEmpty(`${machine.procDir}/${pid}/stat`)
    const fromState = stat.slice(stat.lastIndexOf(')') + 2).split(' ')
    return fromState.slice(11, 15).map(Number)
  })
  return sum(ticks) * tickMs
}

/** A file with several hard links counts once. */
export async function diskMiB(machine: Machine, dir: string): Promise<number> {
  const du = ['du', '--summarize', '--one-file-system', '--block-size=1', dir]
  return parseInt(await machine.output(du, { asAdmin: true })) / 2 ** 20
}

const sum = (values: number[]) => values.reduce((total, value) => total + value, 0)
