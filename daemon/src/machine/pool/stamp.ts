import { readFileSync, statSync, type BigIntStats } from 'node:fs'

/** Times can be too coarse to tell two quick writes apart, so smaller files are compared whole. */
const maxComparedBytes = 64 * 1024

/** Differs once one of these files has come, gone or changed, or a folder's entries have. */
export function stampOf(paths: readonly string[]): string {
  return describe(paths, (stats, path) =>
    stats.isFile() && stats.size <= maxComparedBytes
      ? readFileSync(path, 'latin1')
      : `${stats.ino} ${stats.size} ${stats.ctimeNs}`,
  )
}

/** Differs once one of these has been replaced, which a mount of it or over it does not follow. */
export function identityOf(paths: readonly string[]): string {
  return describe(paths, ({ dev, ino, birthtimeNs }) => `${dev} ${ino} ${birthtimeNs}`)
}

function describe(paths: readonly string[], look: (stats: BigIntStats, path: string) => string) {
  const looks = paths.map((path) => {
    try {
      const stats = statSync(path, { bigint: true, throwIfNoEntry: false })
      return stats ? look(stats, path) : null
    } catch {
      return null
    }
  })
  return JSON.stringify(looks)
}
