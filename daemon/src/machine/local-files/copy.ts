import { constants, lstatSync, type Stats } from 'node:fs'
import { copyFile, mkdir, realpath, rename, rm, stat, symlink, writeFile } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import { ColonyError, type Warning } from '#proto'
import type { ColonySpec } from '../../contracts/machine/index.ts'
import { isWithin, readOrEmpty } from '../../shared/system/index.ts'
import { exactPattern, excludeFromDiffs } from '../dependencies/index.ts'
import type { ColonyDirs } from '../mounts/index.ts'
import { addPrivateFiles } from '../store/index.ts'
import { isEnvFile } from './list.ts'

/** Of each copy: how its source and the copy itself looked when it was made. */
type Ledger = Map<string, { source: string; copy: string }>

/**
 * Copies files from the checkout into the workspace, in which nothing may be running. A copy follows
 * its source until the colony changes it, and what git has put there is never replaced.
 */
export async function copyLocalFiles(
  colony: ColonySpec,
  dirs: ColonyDirs,
  paths: string[],
): Promise<Warning[]> {
  if (paths.length === 0) return []
  const ledgerFile = join(dirs.root, 'copied.json')
  const ledger: Ledger = new Map(JSON.parse(readOrEmpty(ledgerFile) || '[]') as Ledger)
  await excludeFromDiffs(colony.workspace, paths.map(exactPattern))
  const warnings: Warning[] = []
  for (const path of paths) {
    try {
      await copyOne(colony, dirs, path, ledger)
    } catch (error) {
      if (ColonyError.from(error).code === 'disk_full') throw error
      const { code, message } = error as NodeJS.ErrnoException
      warnings.push({
        message: `${path} was not copied: ${code ?? message}.`,
        hint: `Mend that, then: colony restart ${colony.name}`,
      })
    }
  }
  // These hold secrets, so not even `git add --force` makes work of them.
  const envFiles = [...ledger.keys()].filter(isEnvFile)
  if (envFiles.length > 0) await addPrivateFiles(colony.workspace, envFiles)
  await writeFile(`${ledgerFile}.draft`, JSON.stringify([...ledger]))
  await rename(`${ledgerFile}.draft`, ledgerFile)
  return warnings
}

async function copyOne(
  colony: ColonySpec,
  dirs: ColonyDirs,
  path: string,
  ledger: Ledger,
): Promise<void> {
  const { checkout, path: root } = colony.workspace
  const target = join(root, path)
  await makeFolder(checkout, root, dirname(path))
  const present = lstatSync(target, { throwIfNoEntry: false })
  const earlier = ledger.get(path)
  // Deleting a copy is a change too. A colony that is restored gets all of its files again.
  const isColonys = present ? lookOf(present) !== earlier?.copy : earlier && colony.isSetUp
  if (isColonys) return

  const source = await realpath(join(checkout, path))
  const stats = await stat(source)
  if (present && lookOf(stats) === earlier?.source) return
  const draft = join(dirs.root, 'copy.draft')
  await rm(draft, { force: true })
  // What lies outside the checkout stays a link, so the sandbox decides whether it can be seen.
  if (!isWithin(source, checkout) || stats.isDirectory()) await symlink(source, draft)
  else if (stats.isFile()) await copyFile(source, draft, constants.COPYFILE_FICLONE)
  else return
  await rename(draft, target)
  ledger.set(path, { source: lookOf(stats), copy: lookOf(lstatSync(target)) })
}

async function makeFolder(checkout: string, root: string, folder: string): Promise<void> {
  if (folder === '.') return
  await makeFolder(checkout, root, dirname(folder))
  const present = lstatSync(join(root, folder), { throwIfNoEntry: false })
  if (present?.isDirectory()) return
  if (present) throw new Error(`${folder} is a link or a file in the workspace`)
  const { mode } = await stat(join(checkout, folder))
  await mkdir(join(root, folder), { mode: mode | 0o700 })
}

function lookOf({ ino, size, mode, mtimeMs }: Stats): string {
  return `${ino} ${size} ${mode} ${mtimeMs}`
}
