import { forEachChild, type SyntaxNode } from 'unbash'

type NodeType = SyntaxNode['type']

/** The nodes that hold a script of their own. */
export const substitutions = [
  'CommandExpansion',
  'ProcessSubstitution',
  'ArithmeticCommandExpansion',
] as const

export function childrenOf(node: SyntaxNode): SyntaxNode[] {
  const children: SyntaxNode[] = []
  forEachChild(node, (child) => children.push(child))
  return children
}

/** The nodes of these types that lie in no other of them, in the order of the source. */
export function findOutermost<Type extends NodeType>(root: SyntaxNode, types: readonly Type[]) {
  type Found = Extract<SyntaxNode, { type: Type }>
  const isWanted = (node: SyntaxNode): node is Found => types.some((type) => type === node.type)
  const find = (node: SyntaxNode): Found[] =>
    isWanted(node) ? [node] : childrenOf(node).flatMap(find)
  return find(root).sort((a, b) => a.pos - b.pos)
}

/** Removes each backslash that continues a line, and its line break. */
export function joinLines(text: string): string {
  return text.replace(/\\[^]/g, (escape) => (escape === '\\\n' ? '' : escape))
}
