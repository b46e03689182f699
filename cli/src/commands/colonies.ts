import { resolve } from 'node:path'
import { Option, type Command } from 'commander'
import type { Colony, Input } from '#proto'
import { ColonyError } from '#proto/errors'
import { connect } from '../connect.ts'
import { parseSeconds, positiveInteger } from '../line/values.ts'
import { renderColony, renderList, renderPreviews, renderRemoved } from '../output/colonies.ts'
import { sayFindings, sayWarnings } from '../output/notices.ts'
import { confirm, print, printError, say, wantsJson } from '../output/print.ts'
import { indent } from '../output/text.ts'
import { withProgress } from '../progress/follow.ts'
import { doing, lifecycleSteps, waitSteps } from '../progress/steps.ts'
import { readPrompt } from '../read-prompt.ts'
import { spawnAttempts, type AttemptFlags } from './attempts.ts'

export function addColonyCommands(program: Command): void {
  program
    .command('spawn')
    .description('make a colony of a repository, and start its services')
    .argument('[name]', 'letters, digits and hyphens (default: the name in colony.toml)')
    .option('--repo <dir>', 'the repository', '.')
    .option('--from <rev>', 'the branch or commit to start from (default: HEAD)')
    .option('--on <colony>', "start on another colony's work, and follow it")
    .option('--with-changes', 'bring along your uncommitted changes')
    .option('--agent <agent>', 'the agent that works in it; for attempts, several with commas')
    .option('--prompt <text>', 'a first prompt, sent after set-up; - reads it from stdin')
    .option('--allow-all', 'allow every tool that no rule denies')
    .option('--no-wait', 'return before it is running')
    .option(
      '--attempts <n>',
      'try the prompt in this many colonies, and rank them',
      positiveInteger('Give a number of colonies.'),
    )
    .option('--check <command>', 'what ranks the attempts (default: merge.check)')
    .action(async (name: string | undefined, given: Input<'spawn'> & Partial<AttemptFlags>) => {
      const flags = { ...given, prompt: await readPrompt(given.prompt) }
      const { wait, attempts, check, ...options } = flags
      if (attempts !== undefined && flags.on !== undefined)
        program.error('--on cannot go with --attempts.')
      if (attempts !== undefined) return spawnAttempts(program, { ...flags, name, attempts })
      if (check !== undefined) program.error('--check is only for --attempts.')
      const client = await connect()
      const colony = await client.call('spawn', { ...options, name, repo: resolve(options.repo) })
      sayFindings(colony)
      sayWarnings(colony)
      if (!wait) return print(program, colony, ({ name }) => name)
      const running = client
        .call('wait', { name: colony.name, for: 'running' })
        .catch(() => client.call('show', { name: colony.name }))
      reportStart(
        program,
        await withProgress(program, client, lifecycleSteps(colony.name), running),
      )
    })

  program
    .command('list')
    .alias('ls')
    .description('list the colonies')
    .option('--removed', 'list those that restore can bring back')
    .action(async ({ removed }: { removed?: boolean }) => {
      const colonies = await (await connect()).call('list', { removed })
      if (colonies.length > 0 || wantsJson(program))
        print(program, colonies, removed ? renderRemoved : renderList)
      else if (removed) say('No removed colony can be restored.')
      else say('No colonies yet. In a repository, run: colony spawn')
    })

  const forColony = (command: string, description: string) =>
    program.command(command).description(description).argument('<colony>', 'the colony')

  forColony('show', "show a colony's services, agent and timeline").action(async (name: string) => {
    const colony = await (await connect()).call('show', { name })
    print(program, colony, renderColony)
    if (!wantsJson(program)) sayWarnings(colony)
  })

  const bringUp = async (operation: 'start' | 'restart', name: string) => {
    const client = await connect()
    const work = client.call(operation, { name })
    reportStart(program, await withProgress(program, client, lifecycleSteps(name), work))
  }

  forColony('start', 'start a stopped colony, or try a failed one again').action((name: string) =>
    bringUp('start', name),
  )

  forColony('restart', 'stop and start a colony, with colony.toml as it is now')
    .argument('[service]', 'restart only this service, with the settings that it has')
    .action(async (name: string, service: string | undefined) => {
      if (service === undefined) return bringUp('restart', name)
      const client = await connect()
      const work = client.call('restartService', { name, service })
      const colony = await withProgress(program, client, doing(name, `restarting ${service}`), work)
      confirm(program, colony, `Restarted ${service} in ${colony.name}.`)
    })

  forColony('stop', "end a colony's processes; its files stay").action(async (name: string) => {
    const client = await connect()
    const work = client.call('stop', { name })
    const colony = await withProgress(program, client, lifecycleSteps(name), work)
    confirm(program, colony, `Stopped ${colony.name}.`)
  })

  forColony('rm', 'remove a colony; restore brings it back')
    .argument('[more...]', 'other colonies to remove; one that fails does not stop the rest')
    .action(async (first: string, more: string[]) => {
      const client = await connect()
      const remove = (name: string) =>
        withProgress(program, client, doing(name, 'removing it'), client.call('remove', { name }))
      const done = ({ name }: Colony) => `Removed ${name}. To undo that: colony restore ${name}`
      const removed: Colony[] = []
      for (const name of new Set([first, ...more])) {
        try {
          removed.push(await remove(name))
        } catch (error) {
          if (more.length === 0) throw error
          printError(ColonyError.from(error))
          process.exitCode = 1
        }
      }
      if (removed.length > 0)
        confirm(program, more.length === 0 ? removed[0] : removed, removed.map(done).join('\n'))
    })

  program
    .command('restore')
    .description('bring a removed colony back, running')
    .argument('<removed>', 'its id, or the name that it had')
    .option('--as <new-name>', 'give it another name')
    .action(async (name: string, options: { as?: string }) => {
      const client = await connect()
      const work = client.call('restore', { name, ...options })
      const steps = lifecycleSteps(options.as ?? name)
      reportStart(program, await withProgress(program, client, steps, work))
    })

  forColony('rename', "change a colony's name, and with it its previews and its branch")
    .argument('<new-name>', 'letters, digits and hyphens')
    .action(async (name: string, newName: string) => {
      const colony = await (await connect()).call('rename', { name, newName })
      confirm(program, colony, `Renamed ${name} to ${colony.name}.`)
      if (colony.services.some(({ command, state }) => command !== null && state === 'running'))
        say(
          `Its services keep the old name in their variables until: colony restart ${colony.name}`,
        )
    })

  forColony('wait', 'wait until a colony runs, or its agent is idle or needs input')
    .addOption(
      new Option('--for <state>', 'what to wait for')
        .choices(['running', 'idle', 'input'])
        .default('running'),
    )
    .option('--timeout <seconds>', 'give up after this long', parseSeconds)
    .action(async (name: string, options: Omit<Input<'wait'>, 'name'>) => {
      const client = await connect()
      const work = client.call('wait', { name, ...options })
      print(program, await withProgress(program, client, waitSteps(name), work), () => '')
    })
}

export function reportStart(program: Command, colony: Colony): void {
  const { name, state, failure } = colony
  print(program, colony, state === 'running' ? renderPreviews : () => '')
  sayWarnings(colony)
  if (state === 'running') return
  if (!failure) throw new ColonyError('wrong_state', `${name} was stopped before it was running.`)
  const log = indent(failure.log.join('\n'))
  printError({ ...failure, message: `${name} failed. ${failure.message}\n${log}`.trim() })
  process.exitCode = 1
}
