import { constants, lstatSync, statSync } from 'node:fs'
import { copyFile, mkdir, readlink, rename, symlink } from 'node:fs/promises'
import { dirname, relative } from 'node:path'
import type { Change } from '../../../../contracts/machine/index.ts'
import { bytePath } from '../../../../shared/git/index.ts'
import { savedMeanwhile } from '../refusals.ts'
import { emptyFolder, lookAt, type Step } from './steps.ts'

/** In the checkout, only while a landing lasts, and only where `.git` is on another file system. */
const shelfName = '.colony-landing'

export interface PlanInputs {
  checkout: string
  /** The landing's own folder in `.git`. */
  dir: string
  /** Where the new files have been written. One that is not there is outside the sparse checkout. */
  drafts: string
  /** The files as they were when they were found to hold nothing of the user's. */
  looks: Map<string, string>
  /** Hears of each folder in the checkout before it is made. */
  onShelf: (path: string) => Promise<void>
}

/** The steps that give the checkout these changes. The new files are moved to their shelves. */
export async function planSteps(changes: Change[], inputs: PlanInputs): Promise<Step[]> {
  const { checkout, drafts, looks } = inputs
  const shelfFor = shelvesOf(inputs)
  const steps: Step[] = []
  const take = async (path: string, look: string) => {
    steps.push({ kind: 'take', path, shelf: await shelfFor(path), look })
  }
  const folders = new Set(['.'])
  const made = new Set<string>()
  const needFolder = (path: string) => {
    if (folders.has(path)) return
    needFolder(dirname(path))
    folders.add(path)
    const isNew = made.has(dirname(path))
    if (!isNew && isFolder(checkout, path)) return
    made.add(path)
    steps.push({ kind: 'folder', path })
  }

  // What leaves goes first, since it may be in the way of what comes.
  const leavingFirst = changes.toSorted((one, other) => Number(!!one.after) - Number(!!other.after))
  for (const { path, after } of leavingFirst) {
    const look = looks.get(path)
    if (look !== undefined) await take(path, look)
    const draft = after === null ? undefined : lookAt(drafts, path)
    if (draft === undefined) continue
    needFolder(after?.startsWith('160000') ? path : dirname(path))
    if (after?.startsWith('160000')) continue
    if (look === undefined && !made.has(dirname(path)) && isFolder(checkout, path))
      await take(path, emptyFolder)
    const shelf = await shelfFor(path)
    await moveDraft(bytePath(drafts, path), bytePath(checkout, shelf))
    const shelved = lookAt(checkout, shelf)
    if (shelved === undefined) throw savedMeanwhile(checkout, path)
    steps.push({ kind: 'put', path, shelf, look: shelved })
  }
  return steps
}

/** The looks of those of these paths at which the checkout has a file. Nothing lies beyond a link. */
export function lookAtFiles(checkout: string, changes: Change[]): Map<string, string> {
  const folders = new Map([['.', true]])
  const isReached = (folder: string): boolean => {
    const answer = folders.get(folder) ?? (isReached(dirname(folder)) && isFolder(checkout, folder))
    folders.set(folder, answer)
    return answer
  }
  return new Map(
    changes.flatMap(({ path }) => {
      const look = isReached(dirname(path)) && !isFolder(checkout, path) && lookAt(checkout, path)
      return look ? [[path, look]] : []
    }),
  )
}

/** Gives a free name on the file system of `path`, since no rename leads from one to another. */
function shelvesOf({ checkout, dir, onShelf }: PlanInputs) {
  const shelves = new Map([[statSync(dir).dev, asGitSpells(relative(checkout, dir))]])
  let count = 0
  return async (path: string): Promise<string> => {
    let shelf = ''
    let folder = '.'
    for (const name of ['.', ...dirname(path).split('/')]) {
      folder = `${folder}/${name}`
      if (!isFolder(checkout, folder)) break
      const { dev } = statSync(bytePath(checkout, folder))
      shelf = shelves.get(dev) ?? `${folder}/${shelfName}`
      if (shelves.has(dev)) continue
      await onShelf(shelf)
      await mkdir(bytePath(checkout, shelf))
      shelves.set(dev, shelf)
    }
    return `${shelf}/${count++}`
  }
}

async function moveDraft(from: Buffer, to: Buffer): Promise<void> {
  try {
    await rename(from, to)
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EXDEV') throw error
    if (lstatSync(from).isSymbolicLink()) await symlink(await readlink(from, 'buffer'), to)
    else await copyFile(from, to, constants.COPYFILE_EXCL)
  }
}

function isFolder(checkout: string, path: string): boolean {
  try {
    return lstatSync(bytePath(checkout, path)).isDirectory()
  } catch {
    return false
  }
}

const asGitSpells = (path: string) => Buffer.from(path).toString('latin1')
