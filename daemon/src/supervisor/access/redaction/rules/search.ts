import type { Censor } from './censor.ts'

/** Whether a text is found without its secrets too. Else searches would spell one out. */
export function stillMatches(text: string, search: string, censor: Censor): boolean {
  const shown = censor(text)
  const isShown = (word: string) =>
    new RegExp(`(?<![A-Za-z\\d])${RegExp.escape(word)}`, 'i').test(shown)
  return shown === text || search.split(/\s+/).filter(Boolean).every(isShown)
}
