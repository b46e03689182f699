import { setTimeout as delay } from 'node:timers/promises'
import { EnvFiles } from '../../../machine/local-files/index.ts'
import { readOrEmpty } from '../../../shared/system/index.ts'
import type { Colonies, ColonyRecord, Context } from '../../colonies/index.ts'
import { censorOf, type Censor } from './rules/censor.ts'
import { hasSecretName, secretsIn } from './rules/values.ts'

/** Looking takes at most a tenth of the time, however many viewers there are. */
const restPerLook = 9

/** The secrets that Colony knows of. It looks for them only when asked, and forgets none. */
export class Secrets {
  readonly #context: Context
  readonly #colonies: Colonies
  readonly #files = new EnvFiles()
  readonly #known = new Set<string>()
  #censor: Censor | undefined
  #next: Promise<Censor> | undefined
  #restsUntilMs = 0
  #lookedAt = ''

  constructor(colonies: Colonies, context: Context) {
    this.#colonies = colonies
    this.#context = context
  }

  /** From a look that begins after this call, so it knows what was written a moment ago. */
  censor(): Promise<Censor> {
    return (this.#next ??= delay(Math.max(0, this.#restsUntilMs - performance.now())).then(() => {
      this.#next = undefined
      const startMs = performance.now()
      const censor = this.#look()
      const endMs = performance.now()
      this.#restsUntilMs = endMs + Math.min(1000, (endMs - startMs) * restPerLook)
      return censor
    }))
  }

  #look(): Censor {
    const { environment, layout } = this.#context
    const now = new Date().toISOString()
    const records = [...this.#colonies.records(), ...this.#removedSince(this.#lookedAt)]
    const settings = [
      ...Object.entries(environment.variables).filter(([name]) => hasSecretName(name)),
      ['TOKEN', readOrEmpty(layout.token).trim()] as const,
      ...records.flatMap(({ config: { services, database } }) => [
        ...services.flatMap(({ env }) => Object.entries(env)),
        ['PASSWORD', database?.password ?? ''] as const,
      ]),
      ...this.#files.readChanged(records),
    ]
    this.#lookedAt = now
    const countBefore = this.#known.size
    for (const [name, value] of settings)
      for (const one of secretsIn(name, value)) this.#known.add(one)
    if (!this.#censor || this.#known.size > countBefore) this.#censor = censorOf([...this.#known])
    return this.#censor
  }

  /** Their transcripts can still be read. */
  #removedSince(time: string): ColonyRecord[] {
    return this.#context.store
      .sql('SELECT record FROM colonies WHERE removed_at >= ?')
      .all(time)
      .map(({ record }) => JSON.parse(String(record)) as ColonyRecord)
  }
}
