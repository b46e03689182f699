import {
  chmodSync,
  constants,
  copyFileSync,
  linkSync,
  lstatSync,
  mkdirSync,
  readFileSync,
  symlinkSync,
  utimesSync,
} from 'node:fs'
import { join } from 'node:path'
import { partsOf } from '../layout.ts'
import { readOnly, type ListedFile, type Listing } from '../rules/listing.ts'
import type { MendTask, PlantTask, Share } from './tasks.ts'

/** Makes one colony's tree of a set. Its folders are its own, so it can add and delete in them. */
export function plant({ dir, to, withLinks }: PlantTask, { index, of }: Share): void {
  const { pristine, linked } = partsOf(dir)
  const listing = readListing(dir)
  const size = Math.ceil(listing.length / of)
  for (const { path, files, symlinks } of listing.slice(index * size, (index + 1) * size)) {
    mkdirSync(join(to, path), { recursive: true })
    if (withLinks) mkdirSync(join(linked, path), { recursive: true })
    for (const { name, target } of symlinks) symlinkSync(target, join(to, path, name))
    for (const file of files) {
      const entry = `/${path}/${file.name}`
      if (withLinks && file.isLinkable) link(pristine + entry, linked + entry, to + entry, file)
      else copy(pristine + entry, to + entry, file, file.mode | 0o200)
    }
  }
}

/** Puts back each linked file that was written to, and gives their paths. */
export function mend({ dir, keepIn }: MendTask): string[] {
  const { pristine, linked } = partsOf(dir)
  const undone: string[] = []
  for (const { path, files } of readListing(dir)) {
    for (const file of files.filter(({ isLinkable }) => isLinkable)) {
      const shared = `${linked}/${path}/${file.name}`
      const stats = lstatSync(shared, { throwIfNoEntry: false })
      if (!stats) continue
      if (stats.size === file.bytes && stats.mtimeMs === file.modifiedS * 1000) {
        if ((stats.mode & 0o777) !== readOnly(file.mode)) chmodSync(shared, readOnly(file.mode))
        continue
      }
      const entry = join(path, file.name)
      chmodSync(shared, 0o600)
      if (!readFileSync(shared).equals(readFileSync(join(pristine, entry)))) {
        mkdirSync(join(keepIn, path), { recursive: true })
        copyFileSync(shared, join(keepIn, entry))
        undone.push(entry)
      }
      // Into the same inode, which repairs every colony at once.
      copy(join(pristine, entry), shared, file, readOnly(file.mode))
    }
  }
  return undone
}

function link(pristine: string, shared: string, target: string, file: ListedFile): void {
  try {
    linkSync(shared, target)
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException
    if (code !== 'ENOENT') return copy(pristine, target, file, file.mode | 0o200)
    // The first tree makes the shared file, which appears whole for a check that runs meanwhile.
    copy(pristine, target, file, readOnly(file.mode))
    linkSync(target, shared)
  }
}

function copy(source: string, target: string, { modifiedS }: ListedFile, mode: number): void {
  copyFileSync(source, target, constants.COPYFILE_FICLONE)
  chmodSync(target, mode)
  utimesSync(target, modifiedS, modifiedS)
}

function readListing(dir: string): Listing {
  return JSON.parse(readFileSync(partsOf(dir).listing, 'utf8')) as Listing
}
