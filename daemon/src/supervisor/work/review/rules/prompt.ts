import type { LineComment } from '#proto'

const guide =
  'Each comment names a file and a line, and quotes that line as the reviewer saw it. If the file has changed since, go by the quote.'

/** Its start becomes the label of the turn's checkpoint, so the reviewer's own words lead. */
export function reviewPrompt(comments: LineComment[], message: string | undefined): string {
  const opening = message?.trim() ?? 'Address the review of your changes.'
  if (comments.length === 0) return opening
  return [opening, guide, ...comments.map(describe)].join('\n\n')
}

function describe({ path, side, line, quote, text }: LineComment): string {
  const version = side === 'old' ? ' (in the old version, before your changes)' : ''
  return `${path}:${line}${version}\n> ${quote}\n${text.trim()}`
}
