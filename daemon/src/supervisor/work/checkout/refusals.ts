import { statfsSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { ColonyError } from '#proto'
import { listFiles, readablePath } from '../../../shared/git/index.ts'

export function wouldOverwrite(checkout: string, paths: string[]): ColonyError {
  const files = paths.map(readablePath)
  const message = `That would overwrite your uncommitted work in ${checkout}: ${listFiles(files)}.`
  return new ColonyError('checkout_dirty', message, {
    hint: 'Nothing was changed. Commit, stash or move those files, then try again.',
    details: { files },
  })
}

export function savedMeanwhile(checkout: string, path: string): ColonyError {
  const file = readablePath(path)
  return new ColonyError('checkout_dirty', `${file} was saved in ${checkout} just now.`, {
    hint: 'It is as you saved it, and nothing else was changed. Commit, stash or move it, then try again.',
    details: { files: [file] },
  })
}

export function cannotWrite(checkout: string, path: string, cause: unknown): unknown {
  const { code = '' } = cause as NodeJS.ErrnoException
  if (!['EACCES', 'EPERM', 'EROFS', 'EXDEV', 'EBUSY'].includes(code)) return cause
  const file = readablePath(path)
  const message = `${file} cannot be written in ${join(checkout, dirname(file))} (${code}).`
  return new ColonyError('checkout_dirty', message, {
    hint: 'Nothing was changed. Make that folder writable and free of mounts, then try again.',
    details: { files: [file] },
    cause,
  })
}

/** Of a full disk, git often says no more than that it could not write. */
export function explainFullDisk(checkout: string, cause: unknown): unknown {
  const { code, message } = ColonyError.from(cause)
  const { bavail, bsize, files, ffree } = statfsSync(checkout)
  const isFull = bavail * bsize < 1024 * 1024 || (files > 0 && ffree < 16)
  const isWrite = /unable to (write|create)|couldn't write|cannot (create|update)/i.test(message)
  if (code !== 'disk_full' && !(isFull && isWrite)) return cause
  return new ColonyError('disk_full', `The disk of ${checkout} is full.`, {
    hint: 'Nothing was changed. Free some space, then try again.',
    details: message,
    cause,
  })
}

export function midOperation(checkout: string, operation: string): ColonyError {
  return new ColonyError('checkout_dirty', `A git ${operation} is under way in ${checkout}.`, {
    hint: `Finish it, or run: git ${operation} --abort`,
  })
}

export function unknownSubmoduleCommit(
  path: string,
  commit: string,
  workspace: string,
): ColonyError {
  const message = `The submodule ${path} would point at ${commit.slice(0, 10)}, a commit that your copy of it lacks.`
  return new ColonyError('unsupported', message, {
    hint: `Nothing was changed. In your ${path}, run git fetch ${workspace}/${path} ${commit} and push that commit if it is new, then try again.`,
  })
}
