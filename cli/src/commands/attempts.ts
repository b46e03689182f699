import { resolve } from 'node:path'
import type { Command } from 'commander'
import type { Brood, Input } from '#proto'
import type { Client } from '#proto/client'
import { connect } from '../connect.ts'
import { followBrood } from '../follow-brood.ts'
import { renderAttempts } from '../output/broods.ts'
import { print, say, wantsJson } from '../output/print.ts'
import { withProgress } from '../progress/follow.ts'
import { attemptSteps } from '../progress/steps.ts'

export type AttemptFlags = Input<'spawn'> & { attempts: number; check?: string }

/** `spawn --attempts`. */
export async function spawnAttempts(
  program: Command,
  { wait, agent, prompt, ...flags }: AttemptFlags,
) {
  if (prompt === undefined) program.error('--attempts needs a --prompt to try.')
  const client = await connect()
  const agents = agent?.split(',').map((name) => name.trim())
  const spawned = await client.call('spawnAttempts', {
    ...flags,
    prompt,
    agents,
    repo: resolve(flags.repo),
  })
  if (!wait) {
    print(program, spawned, ({ name }) => name)
    return
  }

  const steps = attemptSteps(spawned.name)
  const brood = await withProgress(program, client, steps, allSpawned(client, spawned))
  const colonies = await client.call('list', {})
  print(program, brood, ({ tasks }) =>
    tasks.map((task) => renderAttempts(task, colonies)).join('\n'),
  )
  if (!wantsJson(program))
    say(`To see them ranked when they have ended: colony brood wait ${brood.name}`)
}

async function allSpawned(client: Client, brood: Brood): Promise<Brood> {
  for await (brood of followBrood(client, brood.name)) {
    if (brood.tasks[0]?.attempts.every(({ phase }) => phase !== 'spawning')) break
  }
  return brood
}
