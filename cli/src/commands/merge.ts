import { Option, type Command } from 'commander'
import type { Merge, MergeOutcome, MergeStrategy, Unmerge } from '#proto'
import { counted, plain } from '#proto/wording'
import { connect } from '../connect.ts'
import { print, printError, wantsJson, warn } from '../output/print.ts'
import { commitId } from '../output/text.ts'
import { withProgress } from '../progress/follow.ts'
import { doing, mergeSteps } from '../progress/steps.ts'

interface MergeFlags {
  message?: string
  strategy?: MergeStrategy
  resolve?: boolean
  verify?: boolean
}

export function addMergeCommands(program: Command): void {
  const strategy = new Option('--strategy <name>', 'in place of merge.strategy in colony.toml')
  program
    .command('merge')
    .description("check colonies' changes and land them on your branch, in order")
    .argument('<colonies...>', 'the colonies, in order')
    .option('-m, --message <text>', "the commit message (default: the agent's task)")
    .addOption(strategy.choices(['squash', 'rebase', 'merge']))
    .option('--no-verify', 'leave out the commit hooks; merge.check still runs')
    .option('--resolve', 'hand a conflict or a failed check to the agent')
    .action(async (names: string[], flags: MergeFlags) => {
      const client = await connect()
      const work = client.call('mergeInOrder', { names, ...flags })
      const outcomes = await withProgress(program, client, mergeSteps(names), work)
      const only = names.length === 1 ? outcomes[0]?.merge : undefined
      if (only && wantsJson(program)) print(program, only, renderMerge)
      else reportMerges(program, outcomes)
    })

  program
    .command('mend')
    .description("hand the failed check of a colony's last merge to its agent")
    .argument('<colony>', 'the colony')
    .action(async (name: string) => {
      const colony = await (await connect()).call('mend', { name })
      print(program, colony, () => `The agent has it. Wait for it: colony wait ${name} --for idle`)
    })

  program
    .command('unmerge')
    .description("take a colony's last merge back, by a reset or a revert")
    .argument('<colony>', 'the colony')
    .action(async (name: string) => {
      const client = await connect()
      const work = client.call('unmerge', { name })
      const unmerge = await withProgress(
        program,
        client,
        doing(name, 'taking its merge back'),
        work,
      )
      print(program, unmerge, renderUnmerge)
      if (!wantsJson(program)) warnOf(unmerge)
    })
}

export function reportMerges(program: Command, outcomes: MergeOutcome[]): void {
  const merges = outcomes.flatMap(({ merge }) => merge ?? [])
  if (wantsJson(program) && merges.length > 0) print(program, merges, () => '')
  for (const { merge, error } of outcomes) {
    if (error) reportFailure(error)
    if (!merge || wantsJson(program)) continue
    print(program, merge, renderMerge)
    warnOf(merge)
  }
  if (merges.length < outcomes.length) process.exitCode = 1
}

function reportFailure({ message, hint, details }: NonNullable<MergeOutcome['error']>): void {
  const { output = [] } = (details ?? {}) as { output?: string[] }
  printError({ message: [message, ...output.map((line) => `  ${line}`)].join('\n'), hint })
}

function warnOf({ warnings = [] }: Pick<Merge, 'warnings'>): void {
  for (const warning of warnings) warn(warning)
}

function renderMerge({ colony, target, commit, commitCount, files }: Merge): string {
  const size = (commitCount > 1 ? `${commitCount} commits, ` : '') + counted(files.length, 'file')
  return `Merged ${colony} into ${plain(target)} as ${commitId(commit)} (${size})`
}

function renderUnmerge({ colony, target, method, commit, files }: Unmerge): string {
  const how = method === 'reset' ? 'which is back at' : 'with the revert'
  const size = counted(files.length, 'file')
  return `Took ${colony} out of ${plain(target)}, ${how} ${commitId(commit)} (${size})`
}
