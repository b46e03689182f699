import { createHash } from 'node:crypto'
import { stat } from 'node:fs/promises'
import { join, resolve } from 'node:path'
import type { Workspace } from '../../contracts/machine/index.ts'
import { shortHash, type Variables } from '../../shared/system/index.ts'
import { readBytes } from './project-files.ts'
import type { Sharing } from './rules/recipe.ts'

/** Version managers' files, which decide what a shim starts. */
const toolPins = ['.tool-versions', '~/.tool-versions', 'mise.toml', '~/.config/mise/config.toml']
const toolVariable = /^(npm_config|yarn|corepack|pnpm|bun|pip|uv|poetry|cargo|rustup|node)_/i

/** A digest of all that decides an install, but for the tools. */
export async function digestInputs(sharing: Sharing, workspace: Workspace, env: Variables) {
  const paths = [...new Set([...sharing.inputs, ...toolPins])].sort()
  const files = await Promise.all(
    paths.map(async (path) => {
      const onHost = path.startsWith('~/') ? join(env.HOME ?? '/', path.slice(2)) : path
      const bytes = await readBytes(resolve(workspace.path, onHost))
      return bytes ? [[path, createHash('sha256').update(bytes).digest('hex')]] : []
    }),
  )
  const variables = Object.entries(env).filter(([name]) => toolVariable.test(name))
  // The checkout's path is baked into virtualenvs, pnpm's shims and native builds.
  return digest([sharing.line, workspace.checkout, process.arch, variables.sort(), files.flat()])
}

/** Changes when a tool is replaced, which is when its version is worth asking for again. */
export function identifyTools(tools: string[], env: Variables): Promise<string[]> {
  const paths = (env.PATH ?? '').split(':').flatMap((dir) => tools.map((tool) => join(dir, tool)))
  return Promise.all(
    paths.map((path) =>
      stat(path).then(
        ({ ino, ctimeMs }) => `${ino} ${ctimeMs}`,
        () => '',
      ),
    ),
  )
}

export function digest(value: unknown): string {
  return shortHash(JSON.stringify(value), 24)
}
