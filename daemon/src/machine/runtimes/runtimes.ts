import type { Warning } from '#proto'
import type { MachineRecords, Toolset } from '../../contracts/machine/index.ts'
import type { Config } from '../../shared/config/index.ts'
import { layoutOf, type Environment } from '../../shared/system/index.ts'
import { Cache } from './cache.ts'
import { Installed } from './installed.ts'
import { preferLanguage, requireLanguage } from './languages.ts'
import { provideManagers } from './managers.ts'
import { Registry } from './registry.ts'
import type { Language, Runtime } from './rules/toolset.ts'
import type { Sources } from './sources.ts'

export class Runtimes {
  readonly #sources: Omit<Sources, 'note'>

  constructor(environment: Environment, versions: MachineRecords['versions']) {
    const cache = new Cache(layoutOf(environment.home).runtimesDir)
    const machine = new Installed(environment, versions, cache)
    this.#sources = { environment, cache, machine, registry: new Registry(environment, cache) }
  }

  /** What the project at `root` runs on. From the second time on, this only looks at files. */
  async provide(config: Config, root: string, note: Sources['note']): Promise<Toolset> {
    const sources = { ...this.#sources, note }
    const languages = await provideLanguages(config, sources)
    const managers = await provideManagers(config, root, languages.runtimes.get('node'), sources)
    const runtimes = [...languages.runtimes.values(), ...managers.runtimes]
    const merged = (part: 'programs' | 'variables') =>
      Object.fromEntries(runtimes.flatMap((runtime) => Object.entries(runtime?.[part] ?? {})))
    const programs = merged('programs')
    return {
      binDir: Object.keys(programs).length > 0 ? await sources.cache.link(programs) : null,
      variables: merged('variables'),
      packageManager: managers.packageManager,
      warnings: [...languages.warnings, ...managers.warnings],
    }
  }
}

async function provideLanguages({ environment, environmentDefaults }: Config, sources: Sources) {
  const runtimes = new Map<Language, Runtime>()
  const warnings: Warning[] = []
  for (const language of ['node', 'rust', 'python', 'go'] as const) {
    const key = `${language}Version` as const
    const wanted = environment[key]
    if (wanted === undefined) continue
    const { runtime, warning } = environmentDefaults.includes(key)
      ? await preferLanguage(language, wanted, sources)
      : { runtime: await requireLanguage(language, wanted, sources), warning: undefined }
    if (runtime) runtimes.set(language, runtime)
    if (warning) warnings.push(warning)
  }
  return { runtimes, warnings }
}
