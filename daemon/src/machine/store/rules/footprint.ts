import type { Footprint } from '../../../contracts/machine/index.ts'
import { ancestorsOf } from '../../../shared/git/index.ts'

const folderMode = '040000'

const noMode = '000000'

/** From the records of `git diff-tree -r -t -z --no-renames`. */
export function footprintOf(records: string[]): Footprint {
  const files = new Map<string, string | null>()
  const paths = new Set<string>()
  for (let at = 0; at < records.length; at += 2) {
    const [change = '', path = ''] = records.slice(at, at + 2)
    const [oldMode, mode = '', , object = ''] = change.slice(1).split(' ')
    if (mode === folderMode) continue
    paths.add(path)
    if (oldMode !== folderMode) files.set(path, mode === noMode ? null : `${mode} ${object}`)
  }
  return { files, paths, folders: new Set([...paths].flatMap(ancestorsOf)) }
}
