// The editor's schema has only the plain form of each key, while the parser also takes `"3000"` for
// 3000 or `workingDir` for `working_dir`. So the baseline is TOML that the parser has accepted.
import { isDeepStrictEqual } from 'node:util'
import { ColonyError } from '#proto/errors'
import { parseFile } from '../../daemon/src/shared/config/rules/parse.ts'

/** By the keys of colony.toml. */
export type ConfigShape = Record<string, KeyShape>

export interface KeyShape {
  /** Lines of TOML that set the key to VALUE. The first is the plain one. */
  spellings: string[]
  /** What VALUE may be, in groups that each mean one thing. */
  values: string[][]
}

/** Gives the settings in a file, or undefined if it is refused. */
export type ReadSettings = (toml: string) => object | undefined

export const readSettings: ReadSettings = (toml) => {
  try {
    const { settings, problems } = parseFile(Buffer.from(toml), 'colony.toml')
    return problems.length === 0 ? settings : undefined
  } catch (error) {
    if (error instanceof ColonyError) return undefined
    throw error
  }
}

export const lineOf = (spelling: string, value: string): string =>
  spelling.replace('VALUE', () => value)

/** The released lines that `read` refuses, or understands in another way. */
export function configBreaks(released: ConfigShape, read: ReadSettings): string[] {
  return Object.entries(released).flatMap(([key, { spellings, values }]) => {
    const [plain = '', ...others] = spellings
    const [sample = ''] = values.flat()
    if (values.flat().every((value) => !read(lineOf(plain, value)))) return `${key} is gone`
    const groups = values.map((group) => group.map((value) => lineOf(plain, value)))
    groups[0]?.push(...others.map((spelling) => lineOf(spelling, sample)))
    return meaningBreaks(groups, read)
  })
}

/** Lines are compared with each other, so the daemon is free to change how it holds a setting. */
function meaningBreaks(groups: string[][], read: ReadSettings): string[] {
  const breaks: string[] = []
  const earlier: { line: string; settings: object }[] = []
  for (const lines of groups) {
    let first: (typeof earlier)[number] | undefined
    for (const line of lines) {
      const settings = read(line)
      if (!settings) breaks.push(`${line} is refused`)
      else if (!first) first = { line, settings }
      else if (!isDeepStrictEqual(settings, first.settings))
        breaks.push(`${line} no longer means ${first.line}`)
    }
    if (!first) continue
    const { line, settings } = first
    const same = earlier.find((it) => isDeepStrictEqual(it.settings, settings))
    if (same) breaks.push(`${line} now means ${same.line}`)
    earlier.push(first)
  }
  return breaks
}
