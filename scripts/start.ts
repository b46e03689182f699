import { join } from 'node:path'
import { execa } from 'execa'
import { z } from 'zod'
import { packageRoot, type Environment } from '../daemon/src/shared/system/index.ts'
import { prepare } from './prepare.ts'
import { createStarter } from './starter.ts'
import { report, runTask } from './task.ts'

const names = ['starter-1', 'starter-2', 'starter-3']

const said = new Set<unknown>()

const colonyList = z.array(
  z.object({
    name: z.string(),
    state: z.string(),
    services: z.array(z.object({ url: z.string().nullish() })),
  }),
)

await runTask(async (environment) => {
  await prepare(environment)
  const repo = join(environment.userHome, '.local/share/colony/starter')
  await createStarter(repo, environment)

  await colony(['up'], environment)
  const before = await listColonies(environment)
  for (const name of names) {
    const state = before.find((found) => found.name === name)?.state
    if (state === 'running') continue
    report(`Starting ${name}`)
    await colony(commandToRun(name, state, repo), environment)
  }

  const after = await listColonies(environment)
  report(`\nThree colonies of ${repo}, each with the app on its own port 3000:\n`)
  for (const name of names) {
    const services = after.find((found) => found.name === name)?.services ?? []
    console.log(`  ${name}  ${services.flatMap(({ url }) => url ?? []).join('  ')}`)
  }
  const link = z
    .object({ url: z.string() })
    .parse(JSON.parse(await colony(['dashboard', '--json'], environment)))
  console.log(`\n  dashboard  ${link.url}`)
  report('\nGive one a task:  node bin/colony.js prompt starter-1 "Add a dark theme"')
  report('Stop everything:  node bin/colony.js down')
})

function commandToRun(name: string, state: string | undefined, repo: string): string[] {
  if (state === undefined) return ['spawn', name, '--repo', repo, '--json']
  const isOnItsWay = ['spawning', 'provisioning', 'building'].includes(state)
  return isOnItsWay ? ['wait', name, '--for', 'running'] : ['start', name]
}

async function listColonies(environment: Environment) {
  return colonyList.parse(JSON.parse(await colony(['list', '--json'], environment)))
}

/** PATH stays the user's, so colonies get the user's Node and not Colony's private one. */
async function colony(args: string[], environment: Environment): Promise<string> {
  const { stdout } = await execa(process.execPath, [join(packageRoot, 'bin/colony.js'), ...args], {
    env: environment.variables,
    extendEnv: false,
    stdin: 'ignore',
    stderr: [onlyOnce, 'inherit'],
  })
  return stdout
}

/** Each of the colonies would give the same warnings. */
function* onlyOnce(line: unknown) {
  if (!said.has(line)) yield line
  said.add(line)
}
