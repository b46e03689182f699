import type { ChangeCounts, ChangedFile } from '#proto'

const maxNamedFiles = 10

/** For a message. */
export function listFiles(files: string[]): string {
  const more = files.length - maxNamedFiles
  return files.slice(0, maxNamedFiles).join(', ') + (more > 0 ? ` and ${more} more` : '')
}

export function ancestorsOf(path: string): string[] {
  return [...path.matchAll(/\//g)].map(({ index }) => path.slice(0, index))
}

export function countsOf(files: ChangedFile[]): ChangeCounts {
  return {
    files: files.length,
    additions: files.reduce((sum, { additions }) => sum + additions, 0),
    deletions: files.reduce((sum, { deletions }) => sum + deletions, 0),
  }
}
