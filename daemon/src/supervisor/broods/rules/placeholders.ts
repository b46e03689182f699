const placeholder = /\{\{\s*tasks\.([\w-]+)\.result\s*\}\}/g
/** Other double braces, as in JSX or a Go template, are the user's own text. */
const meantAsPlaceholder = /\{\{\s*(?:tasks?\b|[\w.-]+\.result\b)[^{}\n]*(?:\}\}?)?/gi

type ResultOf = (task: string) => string

/** Each thing that looks like a placeholder, with its task unless it is misspelt. */
export function findPlaceholders(text: string) {
  return [...text.matchAll(meantAsPlaceholder)].map(({ 0: written, index }) => {
    const [match] = written.matchAll(placeholder)
    return { written, index, task: match?.[1] }
  })
}

export function fillPrompt(prompt: string, resultOf: ResultOf): string {
  return prompt.replace(placeholder, (_, task: string) => resultOf(task))
}

/** A result reaches a command as a variable, so the shell never reads it as part of the line. */
export function fillCommand(command: string, resultOf: ResultOf) {
  const env: Record<string, string> = {}
  const line = command.replace(placeholder, (_, task: string, index: number) => {
    const name = `COLONY_RESULT_${Object.keys(env).length + 1}`
    env[name] = resultOf(task)
    const quote = openedBefore(command, index).at(-1)
    return quote === '"' ? `\${${name}}` : quote === "'" ? `'"$${name}"'` : `"$${name}"`
  })
  return { line, env }
}

/** Where a shell would read even a variable as code, or would not read it at all. */
export function unsafePlaceIn(command: string, index: number): string | undefined {
  const before = command.slice(0, index)
  if (openedBefore(command, index).includes('$((')) return 'arithmetic'
  if (/<<[^\n]*\n/.test(before)) return 'or after a here-document'
  if (/(^|[\s;&|(])eval\s(?:[^;&|\n"']|"[^"]*"|'[^']*')*("[^"]*|'[^']*)?$/.test(before))
    return 'eval'
  const script =
    /\b(ba|da|z|k)?sh\s+(-\w+\s+)*-\w*c\s+(?:[^\s"']|"[^"]*"|'[^']*')*("[^"]*|'[^']*)?$/
  return script.test(before) ? "another shell's script" : undefined
}

/** The quotes and substitutions that are open at `index`, outermost first. */
function openedBefore(command: string, index: number): string[] {
  const closers: Record<string, string> = {
    '$((': ')',
    '$(': ')',
    '(': ')',
    '"': '"',
    "'": "'",
    '`': '`',
    '#': '\n',
  }
  const open: string[] = []
  for (let at = 0; at < index; at++) {
    const within = open.at(-1)
    const character = command.charAt(at)
    if (within !== undefined && character === closers[within]) open.pop()
    else if (within === "'" || within === '#') continue
    else if (character === '\\') at++
    else {
      const startsWord = /\s/.test(command[at - 1] ?? ' ')
      const openers = within === '"' ? ['$((', '$(', '`'] : Object.keys(closers)
      const opener = openers.find(
        (one) => command.startsWith(one, at) && (one !== '#' || startsWord),
      )
      if (opener) open.push(opener)
      // The second bracket of `$((` opens a level of its own, for the first that closes.
      if (opener?.startsWith('$')) at++
    }
  }
  return open
}
