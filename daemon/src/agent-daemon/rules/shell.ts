import { parse, type ParsedScript } from 'unbash'
import { isPlainShell } from './shell-certainty.ts'
import { findOutermost, joinLines, substitutions } from './shell-tree.ts'

interface ShellParts {
  parts: string[]
  /** False when the line is malformed or could run more than it shows, so the parts are a guess. */
  isCertain: boolean
}

/** Stands for a substitution in the command around it, whose program it could otherwise choose. */
const output = '$(…)'
const operators = /[;&|\n()`]/

export const hasShellOperator = (text: string): boolean => operators.test(text)

/** The simple commands that a shell line runs, those in substitutions and subshells included. */
export function splitShell(line: string): ShellParts {
  const { parts, isCertain } = read(line)
  if (isCertain) return { parts: tidy(parts), isCertain: true }
  // Text that looks quoted may run after all, so a rule that denies gets to see that too.
  return { parts: tidy([...line.split(operators), ...parts]), isCertain: false }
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

function read(line: string): ShellParts {
  try {
    const script = parse(line)
    return { parts: commandsIn(script, line), isCertain: isPlainShell(script, line) }
  } catch {
    // A tree can be deeper than the call stack.
    return { parts: [], isCertain: false }
  }
}

/**
 * Cuts a script at the operators between its words. A keyword stays with the command that follows
 * it, so a rule that allows `make` does not allow `while make`.
 */
function commandsIn(script: ParsedScript, outerSource: string): string[] {
  const source = script.source ?? outerSource
  const commands: string[] = []
  let command = ''
  let at = script.pos

  const readTo = (end: number) => joinLines(source.slice(at, (at = Math.max(at, end))))
  const cutTo = (end: number) => {
    const [first = '', ...others] = readTo(end).split(operators)
    command += first
    for (const other of others) {
      commands.push(command)
      command = other
    }
  }

  for (const word of findOutermost(script, ['Word', 'Assignment', 'Redirect', ...substitutions])) {
    cutTo(word.pos)
    for (const piece of findOutermost(word, ['SingleQuoted', ...substitutions])) {
      command += readTo(piece.pos) + (piece.type === 'SingleQuoted' ? piece.text : output)
      at = piece.end
      if (piece.type === 'SingleQuoted' || !piece.script) continue
      for (const inner of commandsIn(piece.script, source)) commands.push(inner)
    }
    command += readTo(word.end)
  }
  cutTo(script.end)
  return [...commands, command]
}

function tidy(parts: string[]): string[] {
  return parts
    .map((part) => part.replace(/^[ \t]+|(?<![ \t])[ \t]+$/g, ''))
    .filter((part) => part !== '')
}
