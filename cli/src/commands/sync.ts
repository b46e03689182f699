import type { Command } from 'commander'
import type { Sync } from '#proto'
import { counted, plain } from '#proto/wording'
import { connect } from '../connect.ts'
import { paint, print, say, wantsJson, warn } from '../output/print.ts'
import { commitId } from '../output/text.ts'
import { withProgress } from '../progress/follow.ts'
import { doing } from '../progress/steps.ts'

export function addSyncCommand(program: Command): void {
  program
    .command('sync')
    .description('rebase a colony on its target branch, with all its edits')
    .argument('<colony>', 'the colony')
    .option('--resolve', 'hand any conflicts to the agent')
    .option('--remote', "fetch the target's upstream and follow it too")
    .action(async (name: string, { resolve, remote }: { resolve?: boolean; remote?: boolean }) => {
      const client = await connect()
      const work = client.call('sync', { name, resolve, remote })
      const sync = await withProgress(program, client, doing(name, 'rebasing on its target'), work)
      print(program, sync, render)
      const isLeftToUser = sync.conflicts.length > 0 && !sync.isHandedToAgent
      if (isLeftToUser) process.exitCode = 1
      if (wantsJson(program)) return
      for (const warning of sync.warnings) warn(warning)
      if (sync.isHandedToAgent)
        say(`The agent has them. Wait for it: colony wait ${name} --for idle`)
      if (isLeftToUser)
        say(`Resolve them, or undo the sync: colony rewind ${name} ${sync.checkpoint}`)
    })
}

function render({ colony, target, base, checkpoint, changedFiles, conflicts }: Sync): string {
  const at = `${plain(target)} at ${commitId(base)}`
  const synced = `Synced ${colony} with ${at} (${counted(changedFiles, 'file')})`
  if (conflicts.length === 0) return checkpoint === null ? `${colony} is already on ${at}.` : synced
  return [
    `${checkpoint === null ? `${colony} still has` : `${synced}, with`} ${counted(conflicts.length, 'conflict')}:`,
    ...conflicts.map(
      ({ path, description }) => `  ${paint('red', plain(path))}: ${plain(description)}`,
    ),
  ].join('\n')
}
