/** The index splits text at punctuation and spaces, which these scripts do without. */
const unspaced = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}]/u
const snippetLength = 160
const leadLength = 50

const wordsOf = (text: string) => text.split(/\s+/).filter(Boolean)
const isIndexed = (word: string) => /[\p{L}\p{N}]/u.test(word) && !unspaced.test(word)
const folded = (text: string) =>
  text.replace(/[^ -~]/g, (letter) => letter.normalize('NFD').charAt(0)).toLowerCase()

/**
 * What a person typed, as an FTS5 query in which nothing is syntax, and the words that the index
 * cannot find, which must be looked for as they are.
 */
export function parseSearch(text: string): { query: string; literals: string[] } {
  const words = wordsOf(text)
  const phrases = words.filter(isIndexed).map((word) => `"${word.replaceAll('"', '""')}"*`)
  return { query: phrases.join(' '), literals: words.filter((word) => !isIndexed(word)) }
}

/** One line of `text`, around the whole search if it is there, or else around a word of it. */
export function snippetOf(text: string, search: string): string {
  const line = wordsOf(text).join(' ')
  const haystack = folded(line)
  const words = wordsOf(folded(search))
  const needles = [words.join(' '), ...words, ...words.join(' ').split(/[^\p{L}\p{N}]+/u)]
  const found = needles.filter(Boolean).find((needle) => haystack.includes(needle)) ?? ''
  const latestStart = line.length - snippetLength
  const start = Math.max(0, Math.min(haystack.indexOf(found) - leadLength, latestStart))
  const piece = line.slice(start, start + snippetLength).toWellFormed()
  return `${start > 0 ? '…' : ''}${piece}${start < latestStart ? '…' : ''}`
}
