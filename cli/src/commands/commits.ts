import type { Command } from 'commander'
import type { Commit } from '#proto'
import { connect } from '../connect.ts'
import { print, say, wantsJson } from '../output/print.ts'
import { fittedTable, header } from '../output/table.ts'
import { commitId, oneLine } from '../output/text.ts'

export function addCommitsCommand(program: Command): void {
  program
    .command('commits')
    .description("list a colony's own commits, oldest first")
    .argument('<colony>', 'the colony')
    .action(async (name: string) => {
      const commits = await (await connect()).call('commits', { name })
      if (commits.length > 0 || wantsJson(program)) print(program, commits, render)
      else say(`${name} has no commits of its own. For its edits: colony diff ${name}`)
    })
}

function render(commits: Commit[]): string {
  const rows = commits.map(({ id, changeId, subject }) => [
    commitId(id),
    oneLine(changeId.slice(0, 8), 8),
    oneLine(subject, 100),
  ])
  return fittedTable([header(['COMMIT', 'CHANGE', 'SUBJECT']), ...rows], { endsInProse: true })
}
