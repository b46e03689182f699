import { randomUUID } from 'node:crypto'
import type { KeeperClient } from '../../../contracts/keeper/index.ts'
import { toolFailure } from '../../../shared/git/index.ts'
import { runInside, type Colony, type CommandPorts, type LogPorts } from '../../colonies/index.ts'

export type CheckRunPorts = CommandPorts & LogPorts & { keeper: Pick<KeeperClient, 'call'> }

/** Runs a script of Colony's own, with `args` as `$1` and on, and gives its output. */
export type Shell = (script: string, args?: string[], stdin?: string) => Promise<string>

export function shellIn(colony: Colony, ports: CommandPorts): Shell {
  return async (script, args = [], stdin = '') => {
    const result = await runInside(colony, ['sh', '-ec', script, 'sh', ...args], ports, { stdin })
    if (result.exitCode !== 0) throw toolFailure('git', result.stderr)
    return result.stdout
  }
}

const maxOutputLines = 200

const maxLineLength = 500

/** As a job, since that ends even if it leaves a process behind. A null code means it was cut off. */
export async function runJob(
  colony: Colony,
  argv: string[],
  signal: AbortSignal,
  { keeper, machine }: CheckRunPorts,
) {
  const job = { id: colony.id, name: `merge:${randomUUID()}` }
  const command = { ...(await machine.sandboxes.shellCommand(colony.spec, '')), argv }
  await keeper.call('startJob', { ...job, title: '$', command })
  const { exitCode } = await keeper.call('awaitJob', job, signal).catch((error: unknown) => {
    if (signal.aborted) return { exitCode: null }
    throw error
  })
  let output: string[] = []
  if (exitCode === 0) return { exitCode, output }
  for await (const lines of keeper.readLog({ id: colony.id, after: 0, follow: false })) {
    const own = lines.filter(({ source, text }) => source === job.name && text !== '$')
    output = [...output, ...own.map(({ text }) => text.slice(0, maxLineLength))]
    output = output.slice(-maxOutputLines)
  }
  return { exitCode, output }
}
