import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { execa } from 'execa'
import { ColonyError } from '#proto'
import type { Workspace } from '../../contracts/machine/index.ts'
import type { Config } from '../../shared/config/index.ts'
import { removeTree, type Variables } from '../../shared/system/index.ts'
import { digest, digestInputs, identifyTools } from './key.ts'
import { staysWithin } from './project-files.ts'
import type { Recipe, Sharing } from './rules/recipe.ts'
import type { DependencySet } from './set.ts'
import type { DependencySets } from './sets.ts'

/** A colony, as an install needs it. Every command runs inside it. */
export interface Installer {
  workspace: Workspace
  mode: Config['setup']['dependencies']
  env: Variables
  signal: AbortSignal
  run(line: string): Promise<void>
  /** What a command prints, or null if it fails. */
  ask(line: string): Promise<string | null>
  note(text: string): Promise<void>
}

/** Carries out a recipe: from a set if there is one, and leaving one if there is not. */
export async function provide(sets: DependencySets, recipe: Recipe, installer: Installer) {
  const { sharing } = recipe
  const key = sharing && installer.mode !== 'none' && (await keyOf(sets, sharing, installer))
  if (!key) return installer.run(recipe.line)

  const { workspace } = installer
  return sets.using(key, async (set) => {
    const isPresent = sharing.outputs.some((path) => existsSync(join(workspace.path, path)))
    const reachable = await Promise.all(sharing.outputs.map((p) => staysWithin(workspace.path, p)))
    // What is there may be committed, or half an install: neither to replace nor to pass on.
    if (isPresent || reachable.includes(false)) return installer.run(recipe.line)

    const hasInstalled = await set.ensure(installer.signal, () => fill(set, sharing, installer))
    if (sharing.kind === 'cargo') {
      if (hasInstalled) return set.addUser(workspace)
      if (set.exists) await set.handOut(workspace, 'copy')
      return installer.run(recipe.line)
    }
    if (set.exists) {
      await set.handOut(workspace, installer.mode === 'shared' ? 'shared' : 'copy')
      if (!hasInstalled) await installer.note(`Dependencies came from set ${key}.`)
    } else if (!hasInstalled) return installer.run(recipe.line)
    if (sharing.perColony) await finish(recipe, sharing, sharing.perColony, installer)
  })
}

async function keyOf(sets: DependencySets, sharing: Sharing, installer: Installer) {
  const [inputs, tools] = await Promise.all([
    digestInputs(sharing, installer.workspace, installer.env),
    identifyTools(sharing.tools, installer.env),
  ])
  const question = digest([inputs, tools])
  const line = sharing.tools.map((tool) => `${tool} --version`).join(' && ')
  const versions = sets.versions.get(question) ?? (await installer.ask(line))
  if (versions === null) return null
  sets.versions.set(question, versions)
  return `${sharing.kind}-${digest([inputs, versions])}`
}

/** Installs, and keeps the result if it is all that another colony would need. */
async function fill(set: DependencySet, sharing: Sharing, installer: Installer): Promise<void> {
  const { workspace, env } = installer
  const inputs = await digestInputs(sharing, workspace, env)
  const before = await listProjectFiles(workspace.path, sharing)
  await installer.run(sharing.line)
  try {
    const after = await listProjectFiles(workspace.path, sharing)
    // A build runs again in every colony, so it may write what it likes.
    if (sharing.kind !== 'cargo') {
      const [stray] = after.symmetricDifference(before)
      if (stray) throw new Error(`${stray.split('\t')[0] ?? ''} changed during the install.`)
      if (inputs !== (await digestInputs(sharing, workspace, env))) {
        throw new Error('Their inputs changed during the install.')
      }
    }
    await set.capture(workspace, sharing)
  } catch (error) {
    await installer.note(`Dependencies are not shared. ${ColonyError.from(error).message}`)
  }
}

/** Each file outside the outputs, with the time of its last write. */
async function listProjectFiles(root: string, { outputs }: Sharing): Promise<Set<string>> {
  const skipped = ['.jj', '.git/objects', '.git/index', ...outputs]
  const prunes = skipped.flatMap((path) => ['-path', `./${path}`, '-prune', '-o'])
  const print = ['!', '-type', 'd', '-printf', String.raw`%P\t%T@\0`]
  const { stdout } = await execa('find', ['.', ...prunes, ...print], { cwd: root, reject: false })
  return new Set(stdout.split('\0'))
}

/** A script that edits a dependency in place fails on a read-only link, and needs its own files. */
async function finish(recipe: Recipe, sharing: Sharing, line: string, installer: Installer) {
  try {
    await installer.run(line)
  } catch (error) {
    if (!(error instanceof ColonyError) || error.code !== 'command_failed') throw error
    await installer.note('That failed on shared dependencies, so this colony installs its own.')
    const root = installer.workspace.path
    for (const path of sharing.outputs) {
      if (await staysWithin(root, path)) await removeTree(join(root, path))
    }
    await installer.run(recipe.line)
  }
}
