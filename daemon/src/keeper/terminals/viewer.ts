import type { FromTerminal } from '#proto'
import type { Channel } from '../../contracts/keeper/index.ts'

const maxUnsentBytes = 256 * 1024
/** What a waiting frame costs beside its payload. */
const frameBytes = 256

/** One client of a terminal. When it falls behind, it misses output and then gets a fresh screen. */
export class Viewer {
  readonly #channel: Channel
  readonly #freshScreen: () => FromTerminal
  #unsentBytes = 0
  #isBehind = false
  #lastSend = Promise.resolve()

  constructor(channel: Channel, freshScreen: () => FromTerminal) {
    this.#channel = channel
    this.#freshScreen = freshScreen
  }

  show(update: Buffer | FromTerminal): void {
    this.#isBehind ||= this.#unsentBytes > maxUnsentBytes
    if (this.#isBehind) return
    const isOutput = Buffer.isBuffer(update)
    const payload = isOutput ? update : Buffer.from(JSON.stringify({ result: update }))
    this.#unsentBytes += payload.length + frameBytes
    this.#lastSend = this.#channel.send(isOutput ? 'stdout' : 'message', payload).then(() => {
      this.#unsentBytes -= payload.length + frameBytes
      if (this.#unsentBytes > 0 || !this.#isBehind) return
      this.#isBehind = false
      this.show(this.#freshScreen())
    })
  }

  async caughtUp(): Promise<void> {
    while (this.#unsentBytes > 0) await this.#lastSend
  }
}
