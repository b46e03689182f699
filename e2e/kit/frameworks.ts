import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { packageRoot } from '../../daemon/src/shared/system/index.ts'
import type { Files } from './machine.ts'
import { installed } from './programs.ts'
import type { World } from './world.ts'

/** Scenarios reach no registry and Turbopack follows no link out of an app, so packages are copied. */
export function frameworkFiles(
  world: World,
  command: string,
  packages: string[],
  moreConfig = '',
): Files {
  // Vite builds the dashboard too, so it is among the project's own packages.
  const source = packages.includes('vite') ? join(packageRoot, 'node_modules') : installed()
  const modules = world.pathOf(source)
  const copy = `cp -r --parents ${[...withDependencies(source, packages)].join(' ')} $OLDPWD/node_modules`
  return {
    '.gitignore': 'node_modules\n.next\n',
    'package.json': '{ "private": true }',
    'colony.toml': `[colony]\nname = "app"\n[pool]\nsize = 0\n[sandbox]\nread = ["${modules}"]
      [setup]\ndependencies = "none"\ninstall = ""\nbuild = "mkdir node_modules; cd ${modules}; ${copy}"
      [services.web]\ncommand = "${command}"\nport = 3000\n${moreConfig}`,
  }
}

function withDependencies(source: string, names: string[], found = new Set<string>()): Set<string> {
  for (const name of names) {
    const manifest = join(source, name, 'package.json')
    if (found.has(name) || !existsSync(manifest) || /musl|^sharp$/.test(name)) continue
    const { dependencies, optionalDependencies } = JSON.parse(
      readFileSync(manifest, 'utf8'),
    ) as Record<string, object | undefined>
    withDependencies(
      source,
      Object.keys({ ...dependencies, ...optionalDependencies }),
      found.add(name),
    )
  }
  return found
}
