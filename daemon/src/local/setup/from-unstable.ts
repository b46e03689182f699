import { globSync } from 'node:fs'
import { mkdir, writeFile } from 'node:fs/promises'
import { basename, dirname, join } from 'node:path'
import type { Environment, ToolName } from '../../shared/system/index.ts'
import { move, type Supplier } from './draft.ts'
import { requirements } from './requirements.ts'
import { Unstable } from './unstable.ts'

export function fromUnstable(draft: string, { variables }: Environment): Supplier {
  const unstable = new Unstable(join(draft, 'apt'), variables)
  let connected: Promise<void> | undefined
  return {
    origin: 'Debian unstable',
    async supply(name) {
      await (connected ??= unstable.connect())
      return assemble(name, draft, unstable)
    },
  }
}

async function assemble(name: ToolName, draft: string, unstable: Unstable): Promise<string[]> {
  const { debianPackage, privateCopy } = requirements[name]
  const root = join(draft, debianPackage)
  const [entry, bundle] = [join('bin', name), join('lib', name)]
  const libraries = await unstable.unpack([debianPackage], root)
  if (!privateCopy?.needsLibraries) {
    await move(join(root, 'usr', entry), join(draft, entry))
    return [entry]
  }

  await unstable.unpack(libraries, root)
  const [loader] = globSync('usr/lib/*-linux-*/ld*.so.*', { cwd: root })
  if (!loader) throw new Error(`Debian unstable's ${name} came without a loader.`)
  await move(join(root, dirname(loader)), join(draft, bundle))
  await move(join(root, 'usr', entry), join(draft, bundle, name))
  await mkdir(join(draft, 'bin'), { recursive: true })
  await writeFile(join(draft, entry), launcher(name, basename(loader)), { mode: 0o755 })
  return [bundle, entry]
}

/**
 * Forks nothing unless it is reached through a link, and names no absolute path. LD_LIBRARY_PATH
 * would be simpler, but would force these libraries on the git that the program starts.
 */
function launcher(name: ToolName, loader: string): string {
  return `#!/bin/sh
self=$0
[ -L "$self" ] && self=$(readlink -f "$self")
bundle=\${self%/*}/../lib/${name}
exec "$bundle/${loader}" --library-path '$ORIGIN' "$bundle/${name}" "$@"
`
}
