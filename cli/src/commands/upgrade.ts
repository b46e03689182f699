import { Argument, type Command } from 'commander'
import { LocalDaemon, readEnvironment } from '#daemon'
import type { ReplaceableProcess, Status } from '#proto'
import { ColonyError } from '#proto/errors'
import { outdatedNotice, processTitles, titlesOf, upgradeEffects } from '#proto/upgrade-wording'
import { clientOf } from '../connect.ts'
import { ask } from '../output/ask.ts'
import { confirm, say, warn } from '../output/print.ts'

export function addUpgradeCommand(program: Command): void {
  program
    .command('upgrade')
    .description('replace the processes that still run an earlier installation')
    .addArgument(new Argument('[process]', 'only this one').choices(Object.keys(processTitles)))
    .option('-y, --yes', 'interrupt colonies without asking')
    .action(async (only: ReplaceableProcess | undefined, { yes }: { yes?: boolean }) => {
      const environment = readEnvironment()
      if (!environment.url) await new LocalDaemon(environment).ensure(say, { upgrade: true })
      const client = clientOf(environment)
      const { outdated = [] } = await client.call('status', {})
      const due = outdated.filter(({ process }) => process === (only ?? process))
      if (due.length === 0) return confirm(program, [], 'There is nothing to replace.')

      say(upgradeEffects(due))
      const isHarmless = due.every(({ interrupts }) => interrupts.length === 0)
      if (!isHarmless && !yes && !(await ask(`Replace ${titlesOf(due)} now?`))) {
        throw new ColonyError('wrong_state', 'Nothing was replaced.', {
          hint: `To go ahead without the question: colony upgrade ${only ? `${only} ` : ''}--yes`,
        })
      }
      const replaced = await client.call('upgrade', { process: only })
      confirm(program, replaced, `Replaced ${titlesOf(due)}.`)
    })
}

export function warnOfOutdated({ outdated = [] }: Status): void {
  outdated.forEach((one, index) => {
    const isLast = index === outdated.length - 1
    warn(outdatedNotice(one), isLast ? 'To replace now: colony upgrade' : undefined)
  })
}
