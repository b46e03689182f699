import { posix } from 'node:path'
import { ColonyError, type ChangedFile } from '#proto'

/** The files at or under `paths`. A renamed file is found by either of its names. */
export function selectFiles(files: ChangedFile[], paths: string[] = []): ChangedFile[] {
  if (paths.length === 0) return files
  const wanted = paths.map(tidyPath)
  return files.filter((file) => namesOf(file).some((name) => isAmong(name, wanted)))
}

/** Given only one name of a renamed file, git would show it as added or deleted. */
export function withBothNames(paths: string[] = [], selected: ChangedFile[]): string[] {
  if (paths.length === 0) return []
  const wanted = paths.map(tidyPath)
  return [...wanted, ...selected.flatMap(namesOf).filter((name) => !isAmong(name, wanted))]
}

/** As git writes it: `./src/` is `src`. */
export function tidyPath(path: string): string {
  const tidy = posix.normalize(path)
  if (!/^(\/|\.\.(\/|$))/.test(tidy)) return tidy.replace(/\/$/, '')
  throw new ColonyError('invalid_request', `${path} is not a path within the repository.`, {
    hint: 'Write it from the top of the repository, such as src/app.ts',
  })
}

const namesOf = ({ path, oldPath }: ChangedFile) => (oldPath === null ? [path] : [path, oldPath])

const isAmong = (name: string, paths: string[]) =>
  paths.some((path) => path === '.' || `${name}/`.startsWith(`${path}/`))
