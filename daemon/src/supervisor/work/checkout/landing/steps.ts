import { lstatSync, mkdirSync, readdirSync, renameSync, rmdirSync } from 'node:fs'
import { setImmediate as nextRound } from 'node:timers/promises'
import { bytePath } from '../../../../shared/git/index.ts'
import { renameIfFree } from '../../../../shared/native/index.ts'
import { cannotWrite, savedMeanwhile } from '../refusals.ts'

/**
 * One change to the checkout, which writes no content and can be undone. `take` moves what is at
 * `path` to `shelf`, and `put` moves it from there. Both paths are from the checkout, and spelled as
 * in git's output.
 */
export type Step = { kind: 'folder'; path: string } | FileStep

export interface FileStep {
  kind: 'take' | 'put'
  path: string
  shelf: string
  /** What `lookAt` gives for the file that is moved. */
  look: string
}

/** The look of a folder with no file in it. */
export const emptyFolder = 'empty folder'
const stepsAtOnce = 200

/** Changes when the file is written or replaced, but not when it is moved. */
export function lookAt(checkout: string, path: string): string | undefined {
  try {
    const stats = lstatSync(bytePath(checkout, path), { bigint: true })
    if (!stats.isDirectory()) return `${stats.ino} ${stats.mode} ${stats.size} ${stats.mtimeNs}`
    const names = readdirSync(bytePath(checkout, path), 'latin1')
    const isEmpty = names.every((name) => lookAt(checkout, `${path}/${name}`) === emptyFolder)
    return isEmpty ? emptyFolder : 'folder'
  } catch (error) {
    if (hasCode(error, 'ENOENT', 'ENOTDIR')) return undefined
    throw error
  }
}

/** Fails as soon as it meets a file that the user has saved since the plan. */
export async function applySteps(checkout: string, steps: Step[]): Promise<void> {
  for (const [at, step] of steps.entries()) {
    if (at % stepsAtOnce === stepsAtOnce - 1) await nextRound()
    try {
      apply(checkout, step)
    } catch (error) {
      if (hasCode(error, 'EEXIST', 'ENOENT', 'ENOTDIR')) throw savedMeanwhile(checkout, step.path)
      throw cannotWrite(checkout, step.path, error)
    }
  }
  // A program that had a file open goes on writing to it on the shelf.
  for (const step of steps) {
    if (step.kind === 'take' && lookAt(checkout, step.shelf) !== step.look)
      throw savedMeanwhile(checkout, step.path)
  }
}

function apply(checkout: string, step: Step): void {
  const path = bytePath(checkout, step.path)
  if (step.kind === 'folder') mkdirSync(path)
  else if (step.kind === 'put') renameIfFree(bytePath(checkout, step.shelf), path)
  else if (lookAt(checkout, step.path) === step.look)
    renameSync(path, bytePath(checkout, step.shelf))
  else throw savedMeanwhile(checkout, step.path)
}

/** Undoes those of the steps that were made. It can be repeated, and spares what was saved since. */
export function undoSteps(checkout: string, steps: Step[]): void {
  for (const step of steps.toReversed()) {
    if (step.kind === 'folder') removeIfEmpty(checkout, step.path)
    else if (step.kind === 'take') putBack(checkout, step)
    else if (lookAt(checkout, step.path) === step.look)
      renameSync(bytePath(checkout, step.path), bytePath(checkout, step.shelf))
  }
}

function putBack(checkout: string, { path, shelf, look }: FileStep): void {
  const found = lookAt(checkout, shelf)
  if (found === undefined) return
  const from = bytePath(checkout, shelf)
  const to = bytePath(checkout, path)
  try {
    mkdirSync(to.subarray(0, to.lastIndexOf('/')), { recursive: true })
    renameIfFree(from, to)
  } catch (error) {
    if (!hasCode(error, 'EEXIST', 'ENOTDIR')) throw error
    // The user has saved a later version. The earlier one matters only if git lacks it.
    if (found !== look) renameIfFree(from, bytePath(checkout, `${path}.saved-${Date.now()}`))
  }
}

export function removeIfEmpty(checkout: string, folder: string): void {
  try {
    rmdirSync(bytePath(checkout, folder))
  } catch {
    // It is in use, or was never made.
  }
}

function hasCode(error: unknown, ...codes: string[]): boolean {
  return codes.includes((error as NodeJS.ErrnoException).code ?? '')
}
