import {
  cargoRecipe,
  excludeFromDiffs,
  installRecipes,
  provide,
} from '../../machine/dependencies/index.ts'
import type { Installer } from '../../machine/dependencies/index.ts'
import { withPackageManager } from '../../machine/runtimes/index.ts'
import type { Colony } from './colony.ts'
import { shellCommand } from './commands.ts'
import { runToEnd } from './run.ts'
import { runStep } from './steps.ts'

const installJob = 'setup:install'

/** Gives the workspace its dependencies. Safe to repeat after a failure or a kill. */
export async function installDependencies(
  colony: Colony,
  signal: AbortSignal,
  niceness = 0,
): Promise<void> {
  const recipes = await recipesOf(colony)
  const [first] = recipes
  if (!first) return
  await excludeFromDiffs(
    colony.record.workspace,
    recipes.flatMap(({ excludes }) => excludes),
  )
  const install = (line: string) => runStep(colony, 'install', line, signal, niceness)
  // An install of one command may still be running from an earlier supervisor, and is waited for.
  if (recipes.length === 1 && !first.sharing) return install(first.line)

  const run = (line: string) => forgetInstall(colony, signal).then(() => install(line))
  await forgetInstall(colony, signal)
  for (const recipe of recipes) {
    await provide(colony.context.dependencies, recipe, installerOf(colony, run, signal))
  }
}

/** The keeper runs a step of one name only once, unless it is told to forget it. */
export async function forgetInstall({ id, context }: Colony, signal?: AbortSignal): Promise<void> {
  await context.keeper.call('dropJob', { id, name: installJob, graceMs: 0 }, signal)
}

/** Runs `setup.build`. A Cargo project's starts from the `target` that an earlier colony built. */
export async function build(colony: Colony, line: string, signal: AbortSignal): Promise<void> {
  const { workspace } = colony.record
  const run = (line: string) => runStep(colony, 'build', line, signal)
  const recipe = await cargoRecipe(workspace.path, line)
  if (!recipe) return run(line)
  await excludeFromDiffs(workspace, recipe.excludes)
  await provide(colony.context.dependencies, recipe, installerOf(colony, run, signal))
}

/**
 * Whether the install depends on nothing but lockfiles, manifests and tools. If not, it runs the
 * project's own code, which may read any source file or the colony's name.
 */
export async function canShareInstall(colony: Colony): Promise<boolean> {
  return (await recipesOf(colony)).every(({ sharing }) => sharing?.perColony === null)
}

function recipesOf({ record: { config, toolset, workspace } }: Colony) {
  return installRecipes(withPackageManager(config, toolset.packageManager), workspace.path)
}

function installerOf(colony: Colony, run: Installer['run'], signal: AbortSignal): Installer {
  const { workspace, config } = colony.record
  return {
    workspace,
    mode: config.setup.dependencies,
    env: shellCommand(colony, '').env,
    signal,
    run,
    async ask(line) {
      const { exitCode, stdout } = await runToEnd(colony, shellCommand(colony, line), { signal })
      return exitCode === 0 ? stdout : null
    },
    note: (text) => colony.note(text, installJob),
  }
}
