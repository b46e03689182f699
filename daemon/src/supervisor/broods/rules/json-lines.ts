const token = /"(?:\\.|[^"\\])*"|[{}[\],:\n]|[^\s"{}[\],:]+/g
/** Nothing in a plan lies deeper than `tasks.0.needs.0`. */
const maxDepth = 4

/** For valid JSON: finds the line of the value at a path, or else of the nearest one that holds it. */
export function indexJsonLines(text: string): (path: readonly string[]) => number {
  const lines = new Map<string, number>()
  // In an object that waits for its next key, the last step is null.
  const path: (string | number | null)[] = []
  let line = 1
  for (const [word] of text.matchAll(token)) {
    const step = path.at(-1)
    if (word === '\n') line++
    else if (word === '}' || word === ']') path.pop()
    else if (word === ',') path.splice(-1, 1, typeof step === 'number' ? step + 1 : null)
    else if (step === null) path.splice(-1, 1, JSON.parse(word) as string)
    else if (word !== ':') {
      if (path.length <= maxDepth) lines.set(path.join('\0'), line)
      if (word === '{' || word === '[') path.push(word === '[' ? 0 : null)
    }
  }
  const lineOf = (wanted: readonly string[]): number =>
    lines.get(wanted.join('\0')) ?? (wanted.length > 0 ? lineOf(wanted.slice(0, -1)) : 1)
  return lineOf
}
