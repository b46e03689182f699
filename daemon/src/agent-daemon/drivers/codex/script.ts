/** The model may name any program as its shell, so only the system's are looked through. */
const wrapper = /^(?:\/usr|\/usr\/local)?\/bin\/(?:ba|da|z)?sh -l?c (.+)$/s
const piece = /'([^']*)'|"((?:[^"\\]|\\.)*)"|([^\s'"\\]+)/gsy

/** What the model wrote, from the quoted `/bin/bash -lc SCRIPT` that Codex makes of it. */
export function scriptOf(line: string): string {
  const word = wrapper.exec(line)?.[1] ?? ''
  const pieces = [...word.matchAll(piece)]
  const isOneWord = word !== '' && pieces.map(([text]) => text).join('') === word
  if (!isOneWord) return line
  return pieces
    .map(([, single, double, bare]) => single ?? bare ?? double?.replace(/\\([$`"\\])/g, '$1'))
    .join('')
}
