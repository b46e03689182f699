import { execa } from 'execa'
import semver from 'semver'
import { ColonyError, type Warning } from '#proto'
import { rangeOf } from './rules/ranges.ts'
import { titles, type Language, type Runtime } from './rules/toolset.ts'
import { notAvailable, type Sources } from './sources.ts'

const rustChannel = /^(beta|nightly)(-\d{4}-\d\d-\d\d)?$/

const installers = { rust: ['rustup', 'mise'], python: ['uv', 'mise'], go: ['mise'] } as const

/** That version and no other. */
export async function requireLanguage(language: Language, wanted: string, sources: Sources) {
  try {
    return (await findLanguage(language, wanted, sources)) ?? (await get(language, wanted, sources))
  } catch (cause) {
    const usual = await sources.machine.usualVersion(language)
    const offer = usual ? ` (this machine has ${usual})` : ''
    const hint = `Install it, or set ${language}_version under [environment] in colony.toml${offer}.`
    throw notAvailable(`${titles[language]} ${wanted}`, cause, hint)
  }
}

/** A template's default. Nothing is fetched for it on a machine that has any version. */
export async function preferLanguage(
  language: Language,
  wanted: string,
  sources: Sources,
): Promise<{ runtime?: Runtime; warning?: Warning }> {
  const runtime = await findLanguage(language, wanted, sources)
  if (runtime) return { runtime }
  const usual = await sources.machine.usualVersion(language)
  const title = titles[language]
  const hint = `To insist, set ${language}_version = "${wanted}" under [environment] in colony.toml.`
  if (usual) {
    const message = `Using this machine's ${title} ${usual} in place of the template's ${title} ${wanted}.`
    return { warning: { message, hint } }
  }
  try {
    return { runtime: await get(language, wanted, sources) }
  } catch (error) {
    const message = `Going on without the template's ${title} ${wanted}. ${ColonyError.from(error).message}`
    return { warning: { message, hint: `If the project needs ${title}, install it.` } }
  }
}

async function findLanguage(language: Language, wanted: string, { machine, registry }: Sources) {
  if (language === 'rust' && rustChannel.test(wanted)) {
    return machine.find('rust', ({ path }) => new RegExp(`/toolchains/${wanted}-\\D`).test(path))
  }
  const range = requireRange(language, wanted)
  const own = await machine.find(language, ({ version }) => semver.satisfies(version, range))
  return own ?? (language === 'node' ? registry.cached({ tool: 'node', range }) : undefined)
}

async function get(language: Language, wanted: string, sources: Sources): Promise<Runtime> {
  const { machine, registry, cache, environment } = sources
  if (language === 'node') {
    await sources.note(`Fetching Node ${wanted}.`)
    return registry.fetch({ tool: 'node', range: requireRange(language, wanted) })
  }
  const names = installers[language]
  const installer = names.find((name) => machine.onPath(name))
  const program = installer && machine.onPath(installer)
  if (!program)
    throw new Error(`It is not on this machine, nor is ${names.join(' or ')} to get it.`)

  await sources.note(`Installing ${titles[language]} ${wanted} with ${installer}.`)
  const args = installArgs(installer, language, wanted)
  const complaint = await cache.once([program, ...args].join(' '), async () => {
    // Away from the project, whose files could make an installer run code on the host.
    const options = { cwd: '/', env: environment.variables, extendEnv: false, reject: false }
    const { stderr } = await execa(program, args, { ...options, stdin: 'ignore' })
    return stderr.trim().split('\n').slice(-3).join(' ')
  })
  const runtime = await findLanguage(language, wanted, sources)
  if (runtime) return runtime
  throw new Error(`${installer} did not install it: ${complaint}`)
}

function installArgs(installer: 'rustup' | 'uv' | 'mise', language: Language, wanted: string) {
  const plain = rustChannel.test(wanted) ? wanted : /^[a-z=-]*(\d[\d.]*)$/.exec(wanted)?.[1]
  switch (installer) {
    case 'rustup':
      return ['toolchain', 'install', '--no-self-update', plain ?? 'stable']
    case 'uv':
      return ['python', 'install', '--', plain ?? (/^[<>=~]/.test(wanted) ? wanted : '3')]
    case 'mise':
      return ['install', `${language}@${plain ?? 'latest'}`]
  }
}

function requireRange(language: Language, wanted: string): string {
  const range = rangeOf(language, wanted, new Date())
  if (range === null) throw new Error('That is not a version.')
  return range
}
