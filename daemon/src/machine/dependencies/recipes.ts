import { installCommands, type Config } from '../../shared/config/index.ts'
import { nodeRecipe } from './node.ts'
import { matching } from './project-files.ts'
import { pythonRecipe } from './python.ts'
import type { Recipe } from './rules/recipe.ts'

/** What installs the dependencies of the workspace at `root`, in order. */
export async function installRecipes(config: Config, root: string): Promise<Recipe[]> {
  const lines = await installCommands(config, root)
  return Promise.all(lines.map((line) => recipeFor(root, line)))
}

async function recipeFor(root: string, line: string): Promise<Recipe> {
  if (/^(npm|pnpm|yarn|bun)\b/.test(line)) return nodeRecipe(root, line)
  if (/^(uv|poetry|POETRY_\S+|python3) /.test(line)) return pythonRecipe(root, line)
  return { line, excludes: ['node_modules/', '/.venv/'], sharing: null }
}

/** Cargo has no install: its `target` is what the build leaves, and the next build starts from. */
export async function cargoRecipe(root: string, build: string): Promise<Recipe | null> {
  if ((await matching(root, ['Cargo.toml'])).length === 0) return null
  const inputs = [
    ...['Cargo.toml', 'Cargo.lock', 'rust-toolchain', 'rust-toolchain.toml'],
    ...['.cargo/config.toml', '~/.cargo/config.toml', '~/.rustup/settings.toml'],
  ]
  const tools = ['cargo', 'rustc']
  return {
    line: build,
    excludes: ['/target/'],
    sharing: { kind: 'cargo', line: build, perColony: null, tools, inputs, outputs: ['target'] },
  }
}
