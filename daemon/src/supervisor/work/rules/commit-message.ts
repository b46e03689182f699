const maxSubjectLength = 72

interface Work {
  /** Of the agent's commits that this one stands for. */
  ownMessages?: string[]
  paths?: string[]
}

/** What was asked for describes the change best, then what the agent called it, then its files. */
export function commitMessage(colony: string, task: string | null, work: Work = {}): string {
  const { ownMessages = [], paths = [] } = work
  const own = ownMessages.map((message) => message.trim()).join('\n\n')
  const text = task?.trim() || own.trim() || describePaths(paths)
  if (!text) return `Merge colony ${colony}`
  const [firstLine = ''] = text.split('\n')
  const isShort = firstLine.length <= maxSubjectLength
  const subject = `${firstLine.slice(0, maxSubjectLength - 1).replace(/\s+\S*$/, '')}…`
  const rest = text.slice(firstLine.length).trim()
  const paragraphs = isShort ? [firstLine, rest] : [subject, text]
  return [...paragraphs, `Colony: ${colony}`].filter(Boolean).join('\n\n')
}

function describePaths(paths: string[]): string {
  if (paths.length === 0) return ''
  const all = `Update ${paths.join(', ')}`
  if (all.length <= maxSubjectLength || paths.length === 1) return all
  return `Update ${paths[0] ?? ''} and ${paths.length - 1} more`
}
