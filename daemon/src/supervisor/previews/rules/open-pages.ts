const keptMs = 12 * 3_600_000
const maxPages = 10_000

interface OpenPage {
  address: string
  /** With its port, as in `Host`. */
  host: string
  colonyId: string
}

/**
 * Who was lately let in with a cookie, and where. A browser sends none with a preflight, nor by
 * default with a fetch to another origin, so those go by the page that they come from.
 */
export class OpenPages {
  readonly #pages = new Map<string, { credentialId: string; atMs: number }>()

  remember(page: OpenPage, credentialId: string, nowMs: number): void {
    this.#pages.delete(keyOf(page))
    this.#pages.set(keyOf(page), { credentialId, atMs: nowMs })
    const [oldest = ''] = this.#pages.keys()
    if (this.#pages.size > maxPages) this.#pages.delete(oldest)
  }

  credentialIdOf(page: OpenPage, nowMs: number): string | undefined {
    const found = this.#pages.get(keyOf(page))
    return found && nowMs - found.atMs < keptMs ? found.credentialId : undefined
  }
}

const keyOf = ({ address, host, colonyId }: OpenPage) => `${address} ${host} ${colonyId}`
