import {
  constants,
  copyFileSync,
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  writeFileSync,
} from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { partsOf, type Summary } from '../layout.ts'
import { isRewrittenInPlace, type Folder, type Listing } from '../rules/listing.ts'
import type { CaptureTask } from './tasks.ts'

/**
 * Cargo trusts what is newer than its sources. Dated long ago, the project's own crates are built
 * again from each colony's sources, and those from a registry, which it does not date, are not.
 */
const longAgoS = Date.UTC(2010, 0) / 1000

/** Copies an install into a set. Links would tie the set to the store of pnpm, Bun or uv. */
export function capture({ dir, from, summary, scriptsArePending }: CaptureTask): void {
  const parts = partsOf(dir)
  const listing: Listing = []

  function addFolder(path: string, names: string[], isOwn: boolean): void {
    const folder: Folder = { path, files: [], symlinks: [] }
    listing.push(folder)
    mkdirSync(join(parts.pristine, path), { recursive: true })
    for (const name of names) {
      const entry = join(path, name)
      const source = join(from, entry)
      const stats = lstatSync(source)
      if (stats.isSymbolicLink()) folder.symlinks.push({ name, target: readlinkSync(source) })
      else if (stats.isDirectory()) {
        addFolder(entry, readdirSync(source), isOwn || (scriptsArePending && buildsItself(source)))
      } else if (stats.isFile()) {
        copyFileSync(source, join(parts.pristine, entry), constants.COPYFILE_FICLONE)
        folder.files.push({
          name,
          bytes: stats.size,
          mode: stats.mode & 0o777,
          modifiedS: summary.kind === 'cargo' ? longAgoS : Math.floor(stats.mtimeMs / 1000),
          isLinkable: !isOwn && !isRewrittenInPlace(entry, stats),
        })
      }
    }
  }

  for (const output of summary.outputs) addFolder(dirname(output), [basename(output)], false)
  const files = listing.reduce((count, folder) => count + folder.files.length, 0)
  mkdirSync(parts.users)
  writeFileSync(parts.listing, JSON.stringify(listing))
  writeFileSync(parts.summary, JSON.stringify({ ...summary, files } satisfies Summary))
}

function buildsItself(folder: string): boolean {
  const manifest = join(folder, 'package.json')
  if (!lstatSync(manifest, { throwIfNoEntry: false })?.isFile()) return false
  const hasScript = /"(pre|post)?install"\s*:/.test(readFileSync(manifest, 'utf8'))
  return hasScript || existsSync(join(folder, 'binding.gyp'))
}
