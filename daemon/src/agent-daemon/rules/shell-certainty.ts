import type { ParsedScript, SyntaxNode } from 'unbash'
import { childrenOf, findOutermost, joinLines } from './shell-tree.ts'

/**
 * Syntax that runs nothing but the commands in its tree. What is left out either defines commands,
 * or quotes by rules of its own and can run text that looks quoted: arithmetic, arrays, `$'…'`,
 * here-documents.
 */
const plainTypes = new Set<SyntaxNode['type']>([
  ...(['Statement', 'CompoundList', 'AndOr', 'Pipeline', 'Negation', 'Time'] as const),
  ...(['Subshell', 'BraceGroup', 'Redirected', 'If', 'Elif', 'For', 'While'] as const),
  ...(['TestCommand', 'TestUnary', 'TestBinary', 'TestLogical', 'TestNot'] as const),
  ...(['FileDescriptor', 'Literal', 'Glob', 'ProcessSubstitution'] as const),
  ...(['SingleQuoted', 'DoubleQuoted', 'LocaleString', 'SimpleExpansion'] as const),
])

/** A continued line can join the halves of an operator, `$$(` opens nothing, `$[` is arithmetic. */
const ambiguous = /(?<!\s)\\\n|\$\$\(|\$\[/

/** Whether the tree of a line shows all that a shell would run for it. */
export function isPlainShell(script: ParsedScript, line: string): boolean {
  return isPlain(script, line) && !ambiguous.test(outlineOf(script, ['SingleQuoted'], line))
}

function isPlain(node: SyntaxNode, line: string): boolean {
  return isPlainItself(node, line) && childrenOf(node).every((child) => isPlain(child, line))
}

function isPlainItself(node: SyntaxNode, line: string): boolean {
  if (node.type === 'Script') return !node.errors?.length && !hasUnreadText(node, line)
  // Bash expands the file in `>&FILE` twice, inside quotes too, and likewise `{a[…]}>`.
  if (node.type === 'Redirect')
    return node.operator !== '>&' || /^[\d-]$/.test(node.target?.text ?? '')
  if (node.type === 'Word') return !/^\]\}[<>]/.test(line.slice(node.end - 2, node.end + 1))
  if (node.type === 'FileDescriptorVariable') return /^\w+$/.test(node.name)
  // An array's index is arithmetic, and other shells end a command at an operator inside it.
  if (node.type === 'Assignment') return !node.index
  if (node.type === 'Command') return !/^\w+\[/.test(node.name?.text ?? '')
  if (node.type === 'ParameterExpansion') return /^\$\{\w+\}$/.test(node.text)
  if (node.type === 'BraceExpansion') return !/(?<!\$)\(/.test(node.text)
  // The next backtick ends a substitution wherever it stands, so nothing in one may quote or nest.
  if (node.type === 'CommandExpansion') return /^(\$\(|`[^\\'(`]*`$)/.test(node.text)
  return plainTypes.has(node.type)
}

/**
 * The tree leaves out comments, which an interactive shell may take for words. The parser also
 * passes over what follows `name (` without reporting an error.
 */
function hasUnreadText(script: ParsedScript, line: string): boolean {
  const outline = joinLines(outlineOf(script, ['Word', 'Assignment'], line))
  return /[#'"`$]|[^\s;&|(!{][ \t!{]*\(/.test(outline)
}

/** The text of a script with `_` in place of each node of these types. */
function outlineOf(script: ParsedScript, types: SyntaxNode['type'][], line: string): string {
  let outline = ''
  let at = script.pos
  for (const { pos, end } of findOutermost(script, types)) {
    outline += `${line.slice(at, pos)}_`
    at = end
  }
  return outline + line.slice(at, script.end)
}
