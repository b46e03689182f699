import { runToEnd } from '../../contracts/keeper/index.ts'
import type { ColonySpec } from '../../contracts/machine/index.ts'
import {
  cargoRecipe,
  excludeFromDiffs,
  installRecipes,
  provide,
  type DependencySets,
  type Installer,
} from '../dependencies/index.ts'
import { withPackageManager } from '../runtimes/index.ts'
import { shellCommand } from '../sandboxes/index.ts'
import { jobOf, runCommand, type StepOptions, type StepPorts } from './command.ts'

export interface InstallPorts extends StepPorts {
  dependencies: DependencySets
}

/** Gives the workspace its dependencies. Safe to repeat after a failure or a kill. */
export async function installDependencies(
  colony: ColonySpec,
  options: StepOptions,
  ports: InstallPorts,
): Promise<void> {
  const { signal } = options
  const recipes = await recipesOf(colony)
  const [first] = recipes
  if (!first) return
  await excludeFromDiffs(
    colony.workspace,
    recipes.flatMap(({ excludes }) => excludes),
  )
  const install = (line: string) => runCommand(colony, { step: 'install', line }, options, ports)
  // An install of one command may still be running from an earlier supervisor, and is waited for.
  if (recipes.length === 1 && !first.sharing) return install(first.line)

  const run = (line: string) => forgetInstall(colony, signal, ports).then(() => install(line))
  await forgetInstall(colony, signal, ports)
  for (const recipe of recipes) {
    await provide(ports.dependencies, recipe, installerOf(colony, run, signal, ports))
  }
}

/** The keeper runs a step of one name only once, unless it is told to forget it. */
export async function forgetInstall(
  colony: ColonySpec,
  signal: AbortSignal,
  { keeper }: StepPorts,
) {
  await keeper.call('dropJob', { ...jobOf(colony, 'install'), graceMs: 0 }, signal)
}

/** Runs `setup.build`. A Cargo project's starts from the `target` that an earlier colony built. */
export async function build(
  colony: ColonySpec,
  line: string,
  signal: AbortSignal,
  ports: InstallPorts,
): Promise<void> {
  const { workspace } = colony
  const run = (line: string) => runCommand(colony, { step: 'build', line }, { signal }, ports)
  const recipe = await cargoRecipe(workspace.path, line)
  if (!recipe) return run(line)
  await excludeFromDiffs(workspace, recipe.excludes)
  await provide(ports.dependencies, recipe, installerOf(colony, run, signal, ports))
}

/**
 * Whether the install depends on nothing but lockfiles, manifests and tools. If not, it runs the
 * project's own code, which may read any source file or the colony's name.
 */
export async function canShareInstall(colony: ColonySpec): Promise<boolean> {
  return (await recipesOf(colony)).every(({ sharing }) => sharing?.perColony === null)
}

function recipesOf({ config, toolset, workspace }: ColonySpec) {
  return installRecipes(withPackageManager(config, toolset.packageManager), workspace.path)
}

function installerOf(
  colony: ColonySpec,
  run: Installer['run'],
  signal: AbortSignal,
  { environment, keeper }: StepPorts,
): Installer {
  const { id, workspace, config } = colony
  return {
    workspace,
    mode: config.setup.dependencies,
    env: shellCommand(colony, environment, '').env,
    signal,
    run,
    async ask(line) {
      const command = shellCommand(colony, environment, line)
      const { exitCode, stdout } = await runToEnd(keeper, id, command, { signal })
      return exitCode === 0 ? stdout : null
    },
    async note(text) {
      await keeper.call('writeLog', { id, source: jobOf(colony, 'install').name, text })
    },
  }
}
