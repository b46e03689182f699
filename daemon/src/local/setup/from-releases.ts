import { hash } from 'node:crypto'
import { mkdir } from 'node:fs/promises'
import http from 'node:http'
import { join } from 'node:path'
import { execa } from 'execa'
import { ColonyError } from '#proto/errors'
import type { Environment, ToolName } from '../../shared/system/index.ts'
import { move, type Supplier } from './draft.ts'
import { requirements } from './requirements.ts'

/** As GitHub's API describes a file of a release. */
interface Asset {
  name: string
  browser_download_url: string
  digest?: string | null
}

const timeoutMs = 10 * 60_000

/** The latest official release of each program, checked against the digest that GitHub has of it. */
export function fromReleases(draft: string, environment: Environment): Supplier {
  // Early releases of Node 24 lack it.
  if ('setGlobalProxyFromEnv' in http) http.setGlobalProxyFromEnv(environment.variables)
  return {
    origin: 'its official releases',
    async supply(name) {
      const asset = await findArchive(name, environment.releasesUrl)
      const archive = await download(asset.browser_download_url)
      if (asset.digest !== `sha256:${hash('sha256', archive)}`)
        throw new ColonyError(
          'unavailable',
          `${asset.name} does not have the checksum of its release.`,
        )
      const [unpacked, entry] = [join(draft, name), join('bin', name)]
      await mkdir(unpacked)
      await execa('tar', ['--no-same-owner', '-xz'], { cwd: unpacked, input: archive })
      await move(join(unpacked, name), join(draft, entry))
      return [entry]
    },
  }
}

async function findArchive(name: ToolName, releasesUrl: string): Promise<Asset> {
  const { repository = '', archives } = requirements[name].privateCopy ?? {}
  const ending = archives?.[process.arch]
  const release = await download(`${releasesUrl}/repos/${repository}/releases/latest`)
  const { assets = [] } = JSON.parse(release.toString()) as { assets?: Asset[] }
  const asset = ending && assets.find((asset) => asset.name.endsWith(ending))
  if (asset) return asset
  throw new ColonyError('unsupported', `${name}'s latest release is not built for ${process.arch}.`)
}

async function download(url: string): Promise<Buffer> {
  try {
    const response = await fetch(url, { signal: AbortSignal.timeout(timeoutMs) })
    if (!response.ok) throw new Error(`the server answered ${response.status}`)
    return Buffer.from(await response.arrayBuffer())
  } catch (error) {
    // fetch itself says only that it failed.
    const { message } = ColonyError.from((error as Error).cause ?? error)
    throw new ColonyError('unavailable', `${url} could not be fetched: ${message}.`)
  }
}
