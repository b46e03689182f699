import { resolve } from 'node:path'
import type { Command } from 'commander'
import { layoutOf, loadConfig, readEnvironment } from '#daemon'
import { plain } from '#proto/wording'
import { renderFindings } from '../output/notices.ts'
import { confirm, print } from '../output/print.ts'
import { fittedTable } from '../output/table.ts'
import { indent, oneLine } from '../output/text.ts'

export function addConfigCommands(program: Command): void {
  program
    .command('init')
    .description('write a colony.toml with what this project is found to need')
    .option('--template <template>', 'take defaults from it; an empty folder also gets its starter')
    .action(async (options: { template?: string }) => {
      const { templatesDir } = layoutOf(readEnvironment().home)
      const made = await (await loadConfig()).initProject(resolve(), templatesDir, options)
      const lines = [`Wrote ${made.file}`, renderFindings(made.found)]
      if (made.starter.length > 0) {
        lines.push(
          `Added the starter: ${made.starter.join(', ')}`,
          'Next: git init && git add . && git commit -m Start && colony spawn',
        )
      }
      confirm(program, made, lines.filter(Boolean).join('\n'))
    })

  program
    .command('validate')
    .description('check a colony.toml; needs no daemon')
    .argument('[file]', 'the file to check', 'colony.toml')
    .action(async (file: string) => {
      const { templatesDir } = layoutOf(readEnvironment().home)
      const config = await (await loadConfig()).readConfigFile(resolve(file), templatesDir)
      const { importedFrom, ...settings } = config
      // In the JSON, that field has another name.
      print(program, { ...settings, rivals: importedFrom }, ({ name, template, services }) => {
        const rows = services.map((it) => [
          it.name,
          String(it.port ?? '-'),
          oneLine(it.command, 80),
        ])
        const verdict = `${plain(file)} is valid: ${name}, on the ${template} template.`
        return [verdict, indent(fittedTable(rows, { endsInProse: true, indent: 2 }))]
          .filter(Boolean)
          .join('\n')
      })
    })
}
