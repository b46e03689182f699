// Installs a project's dependencies once per set of inputs, and hands the result to each colony as
// links or copies. Start at provide.ts.
export { exactPattern, excludeFromDiffs } from './excludes.ts'
export { readText, staysWithin } from './project-files.ts'
export { provide, type Installer } from './provide.ts'
export { cargoRecipe, installRecipes } from './recipes.ts'
export { DependencySets } from './sets.ts'
