// The TOML parser would take JavaScript's own `constructor` for the section of that name, and write
// into it. So it sees such keys only behind a mask.
import toml from '@iarna/toml'
import { tokenPattern } from './places.ts'

const mask = '\uE000'

/** Masks each key that every JavaScript object has already. Values and line numbers stay. */
export function maskInheritedKeys(text: string): string {
  const open: ('list' | 'keys')[] = []
  let previous = ''
  return text.replace(tokenPattern, (token) => {
    if (token === '\n' || token.startsWith('#')) return token
    const isValue = previous === '=' || open.at(-1) === 'list'
    previous = token
    if (token === '[' || token === '{') open.push(token === '[' && isValue ? 'list' : 'keys')
    if (token === ']' || token === '}') open.pop()
    if (isValue) return token
    return /^["']/.test(token) ? masked(token) : token.split('.').map(masked).join('.')
  })
}

export function unmask(key: string): string {
  return key.startsWith(mask) && key.slice(1) in Object.prototype ? key.slice(1) : key
}

function masked(key: string): string {
  const name = /^["']/.test(key) ? unquoted(key) : key
  return name in Object.prototype ? `"${mask}${name}"` : key
}

function unquoted(key: string): string {
  try {
    return key.includes('\\') ? (toml.parse(`key = ${key}`).key as string) : key.slice(1, -1)
  } catch {
    // The parser stops at the same place, and says why.
    return key
  }
}
