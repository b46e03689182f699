import { TextDecoder } from 'node:util'
import { fileRefusal } from './problems.ts'

/**
 * The text of a file as any common editor saves it, with no byte-order mark and `\n` line ends.
 * Throws where a setting would come out garbled; a garbled comment does no harm.
 */
export function decodeText(bytes: Uint8Array, file: string): string {
  const encoding = detectEncoding(bytes)
  const text = new TextDecoder(encoding).decode(bytes).replace(/\r\n?/g, '\n')
  // Western text has an accent here and there. Cyrillic or Chinese code pages give runs of them.
  const garbled = encoding === 'windows-1252' ? /\P{ASCII}{4}/u : /\uFFFD/
  const index = text.split('\n').findIndex((line) => !/^\s*#/.test(line) && garbled.test(line))
  if (index === -1) return text.replace(/^\uFEFF+/, '')
  throw fileRefusal(file, 'text in an unknown encoding', 'Save the file as UTF-8.', index + 1)
}

function detectEncoding(bytes: Uint8Array): string {
  // TOML starts with ASCII, so a zero byte gives UTF-16 away where the mark is missing.
  const [first, second] = bytes
  if ((first === 0xff && second === 0xfe) || second === 0) return 'utf-16le'
  if ((first === 0xfe && second === 0xff) || first === 0) return 'utf-16be'
  const beyondAscii = new TextDecoder().decode(bytes).replace(/\p{ASCII}/gu, '')
  const readable = beyondAscii.replaceAll('\uFFFD', '')
  return readable.length * 2 >= beyondAscii.length ? 'utf-8' : 'windows-1252'
}
