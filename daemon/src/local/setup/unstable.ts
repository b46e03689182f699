import { existsSync } from 'node:fs'
import { mkdir, mkdtemp, readdir, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { execa } from 'execa'
import { ColonyError } from '#proto/errors'
import type { Variables } from '../../shared/system/index.ts'
import { aptGet, complaintOf } from './apt.ts'
import { thisDistribution } from './distribution.ts'
import { pickMirrors, sourceFormat } from './rules/mirrors.ts'

const keyring = '/usr/share/keyrings/debian-archive-keyring.gpg'

/** Read after the machine's settings: its proxy applies, but not its hooks or any laxness. */
const aptSettings = `
#clear APT::Update;
#clear APT::Default-Release;
#clear APT::Architectures;
APT::Update::Error-Mode "any";
APT::Get::AllowUnauthenticated "false";
Acquire::AllowInsecureRepositories "false";
Acquire::Retries "3";
`

/** Debian unstable, seen through an apt state in a folder of its own. It needs no root. */
export class Unstable {
  readonly #dir: string
  readonly #variables: Variables

  constructor(dir: string, variables: Variables) {
    this.#dir = dir
    this.#variables = variables
  }

  /** Reads the package index from the first of the machine's mirrors that Debian has signed. */
  async connect(): Promise<void> {
    await mkdir(join(this.#dir, 'lists/partial'), { recursive: true })
    await mkdir(join(this.#dir, 'empty'))
    await writeFile(join(this.#dir, 'status'), '')
    await writeFile(join(this.#dir, 'apt.conf'), aptSettings)
    let firstFailure: unknown
    for (const mirror of await this.#findMirrors()) {
      const source = `deb [signed-by=${keyring} target=Packages] ${mirror} unstable main\n`
      await writeFile(join(this.#dir, 'sources.list'), source)
      try {
        await this.#apt(['update'])
        return
      } catch (error) {
        firstFailure ??= error
      }
    }
    throw ColonyError.from(
      firstFailure ??
        new ColonyError('unsupported', 'This machine has no Debian mirror to fetch from.'),
    )
  }

  /** Unpacks packages into `root`, running none of their scripts. Gives the libraries they name. */
  async unpack(packages: readonly string[], root: string): Promise<string[]> {
    const downloads = await mkdtemp(join(this.#dir, 'downloads-'))
    await this.#apt(['download', ...packages], downloads)
    const libraries = []
    for (const file of await readdir(downloads)) {
      const deb = join(downloads, file)
      await this.#run('/usr/bin/dpkg-deb', ['--extract', deb, root])
      const depends = await this.#run('/usr/bin/dpkg-deb', ['--field', deb, 'Depends'])
      libraries.push(...(depends.match(/(?<=^|, )lib[\w.+-]+/g) ?? []))
    }
    return [...new Set(libraries)]
  }

  async #findMirrors(): Promise<string[]> {
    if (!existsSync(aptGet) || !existsSync(keyring)) return []
    const list = ['indextargets', '--format', sourceFormat]
    const updated = await this.#run(aptGet, list)
    const configured = await this.#run(aptGet, [...list, '--no-release-info'])
    return pickMirrors(`${updated}\n${configured}`, thisDistribution().codename)
  }

  #apt(args: string[], cwd?: string): Promise<string> {
    const places = Object.entries({
      'Dir::Etc::SourceList': 'sources.list',
      'Dir::Etc::SourceParts': 'empty',
      'Dir::Etc::Preferences': 'preferences',
      'Dir::Etc::PreferencesParts': 'empty',
      'Dir::State::Lists': 'lists',
      'Dir::State::status': 'status',
      'Dir::Cache': '.',
    }).flatMap(([option, path]) => ['-o', `${option}=${join(this.#dir, path)}`])
    return this.#run(aptGet, ['-c', join(this.#dir, 'apt.conf'), ...places, ...args], cwd)
  }

  async #run(program: string, args: string[], cwd = this.#dir): Promise<string> {
    const result = await execa(program, args, {
      cwd,
      env: { ...this.#variables, PATH: '/usr/bin:/bin' },
      extendEnv: false,
      stdin: 'ignore',
      reject: false,
    })
    if (!result.failed) return result.stdout
    throw new ColonyError(
      'command_failed',
      `Fetching from Debian unstable failed:\n${complaintOf(result)}`,
    )
  }
}
