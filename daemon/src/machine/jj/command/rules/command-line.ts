export interface CommandLine {
  /** What is not known to be a read, such as an alias, is treated as a write. */
  kind: 'unrelated' | 'read' | 'write'
  /** The command and its subcommand. */
  words: string[]
  /** The value of `-R`. */
  repository: string | undefined
  /** The arguments to pass on. */
  args: string[]
}

const flagsWithValue = /^(-R|--(repository|at-op|at-operation|color|config|config-file))$/
const shortNames: Record<string, string> = { b: 'bookmark', op: 'operation', st: 'status' }

const unrelated = /^(help|version|git (init|clone)|util (completion|config-schema|markdown-help))\b/
const reads = [
  /^($|(status|log|diff|show|evolog|evolution-log|interdiff|root|config)( |$))/,
  /^(file (annotate|list|search|show)|operation (log|show|diff)|git root)$/,
  /^((bookmark|tag|sparse|workspace) (list|l)|workspace root)$/,
]

const refusals: [RegExp, string][] = [
  [/^git fetch$/, 'Run git fetch, and jj sees what it brings.'],
  [/^(git push|gerrit\b.*)$/, 'On the host, run colony push or colony merge.'],
  [/^git (import|export)$/, 'There is no need: jj and git are in step at every command.'],
  [/^git /, 'Use git itself, and jj follows.'],
  [/^bookmark /, 'Use git branch or git switch, and jj follows.'],
  [/^tag /, 'Use git tag, and jj follows.'],
  [/^(workspace|sparse) /, 'A colony is one whole workspace. For another, run colony fork.'],
  [/^file track$/, 'Every file that git sees is tracked. For an ignored one, run git add --force.'],
  [/^file untrack$/, 'Ignore the file, then run git rm --cached on it.'],
  [/^bisect\b/, 'Use git bisect.'],
  [/^redo\b/, 'Find the operation with jj op log, then run jj op restore on it.'],
]

export function readCommandLine(all: string[]): CommandLine {
  const end = all.includes('--') ? all.indexOf('--') : all.length
  const options = all.slice(0, end)
  const [command = '', subcommand] = options.filter(
    (arg, at) => !arg.startsWith('-') && !flagsWithValue.test(options[at - 1] ?? ''),
  )
  const words = [shortNames[command] ?? command, subcommand ?? []].flat()
  const name = words.join(' ')
  const asksForHelp = options.some((arg) => /^(-h|--help|-V|--version)$/.test(arg))
  const isRead = reads.some((read) => read.test(name))
  return {
    kind: asksForHelp || unrelated.test(name) ? 'unrelated' : isRead ? 'read' : 'write',
    words,
    repository: repositoryIn(options),
    // It is always passed, and jj takes it only once.
    args: all.filter((arg, at) => at >= end || arg !== '--ignore-working-copy'),
  }
}

function repositoryIn(options: string[]): string | undefined {
  return options
    .map((arg, at) =>
      /^(-R|--repository)$/.test(arg)
        ? options[at + 1]
        : /^(?:-R=?|--repository=)(.+)/.exec(arg)?.[1],
    )
    .find((value) => value !== undefined)
}

/** For a command that would write outside the colony's stack. */
export function refusalOf(words: string[]): { message: string; hint: string } | undefined {
  const name = words.join(' ')
  if (reads.some((read) => read.test(name))) return undefined
  const hint = refusals.find(([pattern]) => pattern.test(name))?.[1]
  return hint === undefined ? undefined : { message: `jj ${name} does not work in a colony.`, hint }
}

/**
 * The refs that a command may be speaking of, as patterns of `git for-each-ref`. jj is shown no
 * others, since it would index each of them, and take old branches for divergent changes.
 */
export function refsNamedIn({ words: [command], args }: CommandLine): string[] {
  const text = args.filter((_, at) => !/^(-m|--message)$/.test(args[at - 1] ?? '')).join(' ')
  const names = text.split(/\.\.|[\s|&~:(),"'=]+/).flatMap((word) => {
    const name = word.replace(/^-[a-z]|[-+]+$/g, '')
    if (/^$|^-|[*?[\\]/.test(name)) return []
    const [, branch, remote] = /^(.+)@(.+)$/.exec(name) ?? []
    return branch ? [`remotes/${remote ?? ''}/${branch}`] : [`heads/${name}`, `tags/${name}`]
  })
  const kinds = [
    command === 'bookmark' || /\bbookmarks\(/.test(text) ? ['heads/'] : [],
    (command === 'bookmark' && / (-a|--all|--remote)/.test(text)) ||
    text.includes('remote_bookmarks(')
      ? ['remotes/']
      : [],
    command === 'tag' || /\btags\(/.test(text) ? ['tags/'] : [],
  ]
  return [...names, ...kinds.flat()].map((name) => `refs/${name}`)
}
