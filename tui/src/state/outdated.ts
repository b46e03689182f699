import type { OutdatedProcess } from '#proto'
import type { Client } from '#proto/client'

const refreshMs = 2000

/** The daemon's outdated processes. No event tells of a replacement, so it asks until none is left. */
export class Outdated {
  processes: OutdatedProcess[] = []
  readonly #client: () => Client
  readonly #onChange: () => void
  #timer: NodeJS.Timeout | undefined

  constructor(client: () => Client, onChange: () => void) {
    this.#client = client
    this.#onChange = onChange
  }

  /** Call it at each connection, since only a new supervisor finds any. */
  async refresh(): Promise<void> {
    const status = await this.#client()
      .call('status', {})
      .catch(() => undefined)
    const before = this.processes
    if (status) this.processes = status.outdated ?? []
    clearTimeout(this.#timer)
    if (this.processes.length > 0)
      this.#timer = setTimeout(() => void this.refresh(), refreshMs).unref()
    if (JSON.stringify(before) !== JSON.stringify(this.processes)) this.#onChange()
  }
}
