/** Whatever in a text has the form of a full object id. */
export function idsIn(text: string): string[] {
  return text.match(/(?<![0-9a-f])[0-9a-f]{40}(?:[0-9a-f]{24})?(?![0-9a-f])/g) ?? []
}
