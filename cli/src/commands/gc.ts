import type { Command } from 'commander'
import type { Garbage } from '#proto'
import { byteSize } from '#proto/wording'
import { connect } from '../connect.ts'
import { sayUnrecorded } from './rebuild.ts'
import { ask } from '../output/ask.ts'
import { confirm, print, say } from '../output/print.ts'
import { table } from '../output/table.ts'
import { indent } from '../output/text.ts'

export function addGcCommand(program: Command): void {
  program
    .command('gc')
    .description('free the space of old snapshots and removed colonies, which ends their restore')
    .option('--dry-run', 'only list what would go')
    .option('-y, --yes', 'drop unmerged work without asking')
    .action(async ({ dryRun, yes }: { dryRun?: boolean; yes?: boolean }) => {
      const client = await connect()
      const garbage = await client.call('garbage', {})
      // A supervisor of release 0.1 knows neither this call nor `confirmed`.
      const unrecorded = await client.call('unrecorded', {}).catch(() => undefined)
      sayUnrecorded(unrecorded ?? [])
      if (garbage.length === 0) return confirm(program, [], 'There is nothing to free.')
      if (dryRun) return print(program, garbage, renderGarbage)

      say(`This can go:\n${indent(renderGarbage(garbage))}`)
      const precious = garbage.filter(({ unmerged }) => unmerged)
      const names = precious.map(({ name }) => name).join(', ')
      const dropsAll =
        precious.length === 0 || yes || (await ask(`Drop the unmerged work of ${names}?`))
      if (!dropsAll) say(`Kept ${names}. To drop unmerged work too: colony gc --yes`)
      const ids = garbage.filter(({ unmerged }) => dropsAll || !unmerged).map(({ id }) => id)
      // What looked merged a moment ago may not be any more.
      const confirmed = dropsAll ? precious.map(({ id }) => id) : []
      const dropped = await client.call('gc', yes || !unrecorded ? { ids } : { ids, confirmed })
      const freed = dropped.reduce((sum, { bytes }) => sum + bytes, 0)
      confirm(program, dropped, `Freed ${byteSize(freed)}.`)
    })
}

function renderGarbage(garbage: Garbage[]): string {
  return table(
    garbage.map(({ kind, name, bytes, unmerged }) => [
      kind,
      name,
      byteSize(bytes),
      unmerged ? `unmerged: ${unmerged}` : '',
    ]),
  )
}
