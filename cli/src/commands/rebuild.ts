import type { Command } from 'commander'
import { LocalDaemon, readEnvironment } from '#daemon'
import type { Unrecorded } from '#proto'
import { counted, plain, unrecordedNotice } from '#proto/wording'
import { clientOf } from '../connect.ts'
import { print, say } from '../output/print.ts'
import { table } from '../output/table.ts'
import { indent } from '../output/text.ts'

export function addRebuildCommand(program: Command): void {
  program
    .command('rebuild')
    .description('get the colonies back from their stores, after a database was damaged or lost')
    .action(async () => {
      const environment = readEnvironment()
      if (!environment.url) {
        const daemon = new LocalDaemon(environment)
        await daemon.makeWayForRebuild(say)
        await daemon.ensure(() => undefined, { upgrade: true })
      }
      const result = await clientOf(environment).call('rebuild', {})
      const { rebuilt, failed } = result
      print(program, result, () => renderUnrecorded(rebuilt))
      if (rebuilt.length > 0) say(`Rebuilt ${counted(rebuilt.length, 'colony', 'colonies')}.`)
      else if (failed.length === 0) say('Every workspace has its record.')
      for (const { path, reason } of failed)
        say(plain(`${path} could not be rebuilt, and stays as it is. ${reason}`))
      if (failed.length > 0) process.exitCode = 1
    })
}

export function sayUnrecorded(found: Unrecorded[]): void {
  if (found.length === 0) return
  say(`These stay, with their stores:\n${indent(renderUnrecorded(found))}`)
  say(unrecordedNotice(found.length))
}

function renderUnrecorded(found: Unrecorded[]): string {
  return table(
    found.map(({ id, name, repo, path, isRemoved, isSpare }) => [
      id,
      name ?? '-',
      plain(repo ?? path),
      isSpare ? 'a spare' : isRemoved ? 'removed' : '',
    ]),
  )
}
