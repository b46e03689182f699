// @iarna/toml would take JavaScript's own `constructor` for the section of that name, and write
// into it. So it sees such keys only behind a mask.
import toml from '@iarna/toml'
import type { AST } from 'toml-eslint-parser'
import { nameOf, parseTree } from './places.ts'

const mask = '\uE000'
const names = Object.getOwnPropertyNames(Object.prototype).join('|')
/** Such a name where a key could end, or an escape that could spell a letter of one. */
const suspects = new RegExp(
  String.raw`(?:${names})(?=["']?\s*[.=\]])|\\(?:u|U0000)00(?=[4-7])`,
  'g',
)

/** Masks each key that every JavaScript object has already. Values and line numbers stay. */
export function maskInheritedKeys(text: string): string {
  if (text.search(suspects) === -1) return text
  let masked = ''
  let at = 0
  for (const key of keysIn(treeOf(text)).filter((key) => nameOf(key) in Object.prototype)) {
    masked += `${text.slice(at, key.range[0])}"${mask}${nameOf(key)}"`
    at = key.range[1]
  }
  return masked + text.slice(at)
}

export function unmask(key: string): string {
  return key.startsWith(mask) && key.slice(1) in Object.prototype ? key.slice(1) : key
}

function treeOf(text: string): AST.TOMLNode {
  try {
    return parseTree(text)
  } catch (error) {
    // Bad syntax is explained in the words of @iarna/toml, which is given a harmless misspelling.
    toml.parse(text.replace(suspects, (found) => `${found.replace(/0$/, '')}1`))
    throw error
  }
}

function keysIn(node: AST.TOMLNode): AST.TOMLKey['keys'] {
  if (node.type === 'TOMLKeyValue') return [...node.key.keys, ...keysIn(node.value)]
  if (node.type === 'TOMLTable') return [...node.key.keys, ...node.body.flatMap(keysIn)]
  if (node.type === 'TOMLArray') return node.elements.flatMap(keysIn)
  return 'body' in node ? node.body.flatMap(keysIn) : []
}
