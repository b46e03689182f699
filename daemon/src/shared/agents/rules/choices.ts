import type { Question } from '#proto'

/** What a person typed, as the labels of the options that it names, or else as free text. */
export function choicesIn(typed: string, question: Question | undefined): string[] {
  const options = question?.options ?? []
  const labelOf = (piece: string) => {
    const name = piece.trim().toLowerCase()
    // Labels come first, since they may be numbers themselves.
    const named = options.find(({ label }) => label.trim().toLowerCase() === name)
    return (named ?? (/^\d+$/.test(name) ? options[Number(name) - 1] : undefined))?.label
  }
  const whole = labelOf(typed)
  if (whole !== undefined) return [whole]
  const pieces = typed.split(',').filter((piece) => piece.trim())
  const labels = pieces.flatMap((piece) => labelOf(piece) ?? [])
  return labels.length > 0 && labels.length === pieces.length ? [...new Set(labels)] : [typed]
}
