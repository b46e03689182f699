interface ShellParts {
  parts: string[]
  /** False when the line has syntax that is not understood here, so the parts are a guess. */
  isCertain: boolean
}

/** Arithmetic and `${…}` with operators quote by rules of their own, and `$$(` opens nothing. */
const unknownExpansion = /^\$(\[|\(\(|\$\(|\{(?!\w+\}))/
/** So do here-documents and `$'…'`. Bash expands `>&FILE` and `{a[…]}>` twice, inside quotes too. */
const unknownSyntax = /^(<<|\$'|\(\(|\]\}[<>]|>&(?![\d-]([ \t\n;&|)`]|$)))/
/** Stands for a substitution in the command around it, whose program it could otherwise choose. */
const output = '$(…)'
const operators = /[;&|\n()`]/

export const hasShellOperator = (text: string): boolean => operators.test(text)

/** The simple commands that a shell line runs, those in substitutions and subshells included. */
export function splitShell(line: string): ShellParts {
  const parts = scan(line)
  return { parts: tidy(parts ?? line.split(operators)), isCertain: parts !== undefined }
}

/** A simple command without the keywords, variables and folder that hide which program it runs. */
export function bareCommand(part: string): string {
  return part
    .replaceAll(output, '')
    .replace(/["'\\]/g, '')
    .replace(/\s+/g, ' ')
    .trim()
    .replace(
      /^((if|then|elif|else|while|until|do|time|exec|command|env|[{!]|\w+=\S*|\d?[<>]{1,2} ?\S+) )+/,
      '',
    )
    .replace(/^\S*\//, '')
}

function scan(line: string): string[] | undefined {
  const parts: string[] = []
  const outer: (typeof command)[] = []
  let command = { text: '', isQuoted: false, closer: '' }
  let isAfterRedirect = false

  for (let at = 0; at < line.length; at += 1) {
    const char = line.charAt(at)
    const ahead = line.slice(at, at + 64)
    const opener = (command.isQuoted ? /^(\$\(|`)/ : /^([$<>]?\(|`)/).exec(ahead)?.[0]
    const isRedirect = isAfterRedirect || ahead.startsWith('&>')
    const isInBackticks = command.closer === '`'
    isAfterRedirect = false

    if (char === '\\') {
      if (isInBackticks) return undefined
      at += 1
      if (line[at] !== '\n') command.text += char + line.charAt(at)
      // A continued line can join the two halves of an operator.
      else if (!/\s/.test(line.charAt(at - 2))) return undefined
    } else if (unknownExpansion.test(ahead) || (!command.isQuoted && unknownSyntax.test(ahead))) {
      return undefined
    } else if (char === command.closer && !command.isQuoted) {
      parts.push(command.text)
      command = outer.pop() ?? command
    } else if (opener) {
      // The next backtick ends them wherever it stands, and `name ()` defines a function.
      if (isInBackticks || (opener === '(' && !/^[\s!{]*$/.test(command.text))) return undefined
      if (opener !== '(') command.text += output
      outer.push(command)
      command = { text: '', isQuoted: false, closer: opener === '`' ? '`' : ')' }
      at += opener.length - 1
    } else if (char === '"' || command.isQuoted) {
      command.isQuoted = command.isQuoted !== (char === '"')
      command.text += char
    } else if (char === "'") {
      const end = line.indexOf("'", at + 1)
      if (end < 0 || isInBackticks) return undefined
      command.text += line.slice(at, end + 1)
      at = end
    } else if (char === ')' || (char === '#' && /^\s?$/.test(command.text.slice(-1)))) {
      return undefined
    } else if (operators.test(char) && !(char === '&' && isRedirect)) {
      parts.push(command.text)
      command.text = ''
    } else {
      command.text += char
      isAfterRedirect = char === '>' || char === '<'
    }
  }
  return outer.length > 0 || command.isQuoted ? undefined : [...parts, command.text]
}

function tidy(parts: string[]): string[] {
  return parts
    .map((part) => part.replace(/^[ \t]+|(?<![ \t])[ \t]+$/g, ''))
    .filter((part) => part !== '')
}
