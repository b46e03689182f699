import type { Argument, Command, Option } from 'commander'

/** What a script may type after a command's name. */
export interface CommandShape {
  aliases: string[]
  arguments: (ValueShape & { name: string })[]
  /** By their long forms. */
  flags: Record<string, FlagShape>
  commands: Record<string, CommandShape>
}

interface ValueShape {
  isRequired: boolean
  takesMany: boolean
  choices?: string[]
  default?: unknown
}

interface FlagShape extends ValueShape {
  short?: string
  takes: 'no value' | 'a value' | 'an optional value'
  /** The flags that it cannot be used with. */
  conflicts: string[]
}

export function describeCommand(command: Command): CommandShape {
  // Only the second list has --help, and only the first has hidden flags.
  const options = [...command.options, ...command.createHelp().visibleOptions(command)]
  return {
    aliases: command.aliases(),
    arguments: command.registeredArguments.map((it) => ({
      name: it.name(),
      ...describeValue(it, it.required),
    })),
    flags: Object.fromEntries(options.map((it) => [nameOf(it), describeFlag(it, options)])),
    commands: Object.fromEntries(command.commands.map((it) => [it.name(), describeCommand(it)])),
  }
}

/** What a script that was written for `released` would trip over in `current`. */
export function commandBreaks(
  released: CommandShape,
  current: CommandShape,
  at = 'colony',
): string[] {
  const inCommands = Object.entries(released.commands).flatMap(([name, before]) =>
    [name, ...before.aliases].flatMap((word) => {
      const after = findCommand(current, word)
      return after ? commandBreaks(before, after, `${at} ${word}`) : `${at} ${word} is gone`
    }),
  )
  const own = [...argumentBreaks(released, current), ...flagBreaks(released, current)]
  return [...own.map((what) => `${at}: ${what}`), ...inCommands]
}

function describeFlag(option: Option, all: Option[]): FlagShape {
  const namesOf = (it: Option) => (it as Option & { conflictsWith: string[] }).conflictsWith
  const excludes = (one: Option, other: Option) => namesOf(one).includes(other.attributeName())
  const conflicting = all.filter((other) => excludes(option, other) || excludes(other, option))
  return {
    short: option.short,
    takes: option.required ? 'a value' : option.optional ? 'an optional value' : 'no value',
    ...describeValue(option, option.mandatory),
    conflicts: [...new Set(conflicting.map(nameOf))],
  }
}

function describeValue(it: Argument | Option, isRequired: boolean): ValueShape {
  const fallback: unknown = it.defaultValue
  return { isRequired, takesMany: it.variadic, choices: it.argChoices, default: fallback }
}

const nameOf = (option: Option) => option.long ?? option.flags

function findCommand({ commands }: CommandShape, word: string): CommandShape | undefined {
  return commands[word] ?? Object.values(commands).find(({ aliases }) => aliases.includes(word))
}

/** Arguments are matched by position, since nobody types their names. */
function argumentBreaks(released: CommandShape, current: CommandShape): string[] {
  const changed = released.arguments.flatMap((before, index) => {
    const after = current.arguments[index]
    const breaks = after ? valueBreaks(before, after) : ['is gone']
    return breaks.map((what) => `<${before.name}> ${what}`)
  })
  const added = current.arguments.slice(released.arguments.length).filter((it) => it.isRequired)
  const shadowing = Object.keys(current.commands).filter(
    (name) => released.arguments.length > 0 && !findCommand(released, name),
  )
  return [
    ...changed,
    ...added.map(({ name }) => `<${name}> is new and required`),
    ...shadowing.map((name) => `"${name}" was an argument and is now a command`),
  ]
}

function flagBreaks({ flags: released }: CommandShape, { flags: current }: CommandShape): string[] {
  const changed = Object.entries(released).flatMap(([name, before]) => {
    const after = current[name]
    if (!after) return `${name} is gone`
    const breaks = valueBreaks(before, after)
    if (before.short && before.short !== after.short) breaks.push(`lost ${before.short}`)
    if (before.takes !== after.takes) breaks.push(`took ${before.takes} and takes ${after.takes}`)
    // It would swallow the arguments that follow it.
    if (after.takesMany && !before.takesMany) breaks.push('now takes many values')
    for (const other of after.conflicts) {
      if (other in released && !before.conflicts.includes(other))
        breaks.push(`now excludes ${other}`)
    }
    return breaks.map((what) => `${name} ${what}`)
  })
  const added = Object.entries(current).filter(([name, it]) => it.isRequired && !(name in released))
  return [...changed, ...added.map(([name]) => `${name} is new and required`)]
}

function valueBreaks(before: ValueShape, after: ValueShape): string[] {
  const lost = before.choices?.filter((choice) => after.choices?.includes(choice) === false) ?? []
  const breaks = lost.map((choice) => `lost "${choice}"`)
  if (after.choices && !before.choices) breaks.push('takes only some values now')
  if (after.isRequired && !before.isRequired) breaks.push('is now required')
  if (before.takesMany && !after.takesMany) breaks.push('takes only one value now')
  const isSameDefault = JSON.stringify(before.default) === JSON.stringify(after.default)
  if (before.default !== undefined && !isSameDefault) breaks.push('has another default')
  return breaks
}
