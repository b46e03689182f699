import { resolve } from 'node:path'
import type { Command } from 'commander'
import { plain } from '#proto/wording'
import { connect } from '../connect.ts'
import { confirm, printError, wantsJson, warn } from '../output/print.ts'
import { withProgress } from '../progress/follow.ts'
import { lifecycleSteps } from '../progress/steps.ts'

export function addRepairCommands(program: Command): void {
  program
    .command('adopt')
    .description('have the colonies of a moved checkout follow it')
    .argument('[dir]', 'where the checkout is now', '.')
    .option('--from <dir>', 'where it was (default: the missing checkout with the same history)')
    .action(async (dir: string, options: { from?: string }) => {
      const client = await connect()
      const request = { repo: resolve(dir), from: options.from && resolve(options.from) }
      const adoption = await client.call('adopt', request)
      const { repo, from, colonies, warnings } = adoption
      const names = colonies.length > 0 ? `, with ${colonies.join(', ')}` : ''
      confirm(program, adoption, `Adopted ${plain(repo)} in place of ${plain(from)}${names}.`)
      if (!wantsJson(program)) for (const warning of warnings) warn(warning)
    })

  program
    .command('rescue')
    .description("make a colony's lost workspace or store again from what is left")
    .argument('<colony>', 'the colony')
    .action(async (name: string) => {
      const client = await connect()
      const work = client.call('rescue', { name })
      const rescue = await withProgress(program, client, lifecycleSteps(name), work)
      confirm(program, rescue, `Rescued ${rescue.colony.name}. ${plain(rescue.outcome)}`)
      if (!rescue.colony.failure) return
      if (!wantsJson(program)) printError(rescue.colony.failure)
      process.exitCode = 1
    })
}
