import { Argument, Command, Option } from 'commander'
import { expect, test } from 'vitest'
import { commandBreaks, describeCommand } from './commands.ts'

const released = {
  name: 'merge',
  aliases: ['land'],
  args: () => [new Argument('<name>'), new Argument('[paths...]')],
  flag: () => new Option('-s, --strategy <how>').choices(['squash', 'rebase']).default('squash'),
  more: (command: Command) => command,
}

function describeWith(changes: Partial<typeof released>) {
  const { name, aliases, args, flag, more } = { ...released, ...changes }
  const program = new Command('colony')
  const command = program.command('brood').command(name).aliases(aliases).option('--force')
  for (const argument of args()) command.addArgument(argument)
  more(command.addOption(flag()))
  return describeCommand(program)
}

const breaksAfter = (changes) =>
  commandBreaks(JSON.parse(JSON.stringify(describeWith({}))), describeWith(changes))
const argumentsOf = (...usage: string[]) => ({ args: () => usage.map((it) => new Argument(it)) })

test.for<[string, Partial<typeof released>]>([
  ['colony brood merge is gone', { name: 'join' }],
  ['colony brood land is gone', { aliases: [] }],
  ['<paths> is gone', argumentsOf('<name>')],
  ['<paths> is now required', argumentsOf('<name>', '<paths...>')],
  ['<paths> takes only one value now', argumentsOf('<name>', '[path]')],
  ['<more> is new and required', argumentsOf('<name>', '<path>', '<more>')],
  ['<name> takes only some values now', { args: () => [new Argument('<name>').choices(['a'])] }],
  ['"all" was an argument and is now a command', { more: (it) => it.command('all') }],
  ['--strategy is gone', { flag: () => new Option('-s, --how <how>') }],
  ['--strategy lost -s', { flag: () => new Option('--strategy <how>') }],
  ['--strategy took a value and takes no value', { flag: () => new Option('-s, --strategy') }],
  ['--strategy now takes many values', { flag: () => new Option('-s, --strategy <how...>') }],
  ['--strategy lost "rebase"', { flag: () => released.flag().choices(['squash']) }],
  ['--strategy has another default', { flag: () => released.flag().default('rebase') }],
  ['--strategy is now required', { flag: () => released.flag().makeOptionMandatory() }],
  ['--strategy now excludes --force', { flag: () => released.flag().conflicts('force') }],
  ['--why is new and required', { more: (it) => it.requiredOption('--why <text>') }],
  ['--help lost -h', { more: (it) => it.helpOption('--help') }],
])('a script breaks when %s', ([found, changes]) => {
  expect(breaksAfter(changes).join('\n')).toContain(found)
})

test('commands may grow, loosen, and be renamed behind an alias', () => {
  const grown = {
    name: 'join',
    aliases: ['merge', 'land'],
    ...argumentsOf('[colony]', '[files...]'),
    flag: () => released.flag().choices(['squash', 'rebase', 'merge']).hideHelp(),
    more: (it) => it.addOption(new Option('-n, --dry-run').conflicts('force')),
  }
  expect(breaksAfter(grown)).toEqual([])
})
