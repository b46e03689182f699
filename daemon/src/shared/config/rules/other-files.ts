import { decodeText } from './decode.ts'
import { unmask } from './inherited-keys.ts'
import type { KeyPath } from './problems.ts'
import { parseToml } from './syntax.ts'

/** For TOML that is no colony.toml. With `written`, `lineOf` looks for that within a long value. */
export function readToml(source: string, file: string) {
  const text = decodeText(Buffer.from(source), file)
  const { values, places } = parseToml(text, file)
  function lineOf(path: KeyPath, written = ''): number | null {
    const place = path.reduce((parent, key) => parent.at(unmask(key)), places)
    const before = place.token?.slice(0, Math.max(0, place.token.indexOf(written))) ?? ''
    return place.line + before.split('\n').length - 1
  }
  return { values, lineOf }
}
