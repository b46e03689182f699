import { readFile, stat } from 'node:fs/promises'
import { ColonyError } from '#proto'
import { type ParsedFile, parseFile } from './rules/parse.ts'
import { fileRefusal } from './rules/problems.ts'

export const configFileName = 'colony.toml'

export const maxFileBytes = 1024 * 1024

/** Null when there is no such file. Errors call it `shownAs`. */
export async function loadFile(path: string, shownAs: string): Promise<ParsedFile | null> {
  try {
    const stats = await stat(path)
    if (!stats.isFile()) throw fileRefusal(shownAs, 'not a file', 'Give the path of a TOML file.')
    if (stats.size > maxFileBytes) {
      throw fileRefusal(shownAs, 'the file is over 1 MiB', 'Check that it is the right one.')
    }
    return parseFile(await readFile(path), shownAs)
  } catch (error) {
    if (error instanceof ColonyError) throw error
    const { code } = error as NodeJS.ErrnoException
    if (code === 'ENOENT' || code === 'ENOTDIR') return null
    if (code === undefined) throw error
    throw fileRefusal(shownAs, `the file can't be read (${code})`, 'Check its owner and mode.')
  }
}
