import { setTimeout as delay } from 'node:timers/promises'
import type { Machine, Source, Workspace } from '../../../contracts/machine/index.ts'
import {
  layoutOf,
  readOrEmpty,
  type Clock,
  type Environment,
} from '../../../shared/system/index.ts'
import { censorOf, type Censor } from './rules/censor.ts'
import { hasSecretName, secretsIn } from './rules/values.ts'

type Holder = Source & { workspace: Workspace }

interface SecretsPorts extends Clock {
  environment: Environment
  machine: Pick<Machine, 'readEnvFiles'>
  /** The colonies that exist, and those removed since then, whose transcripts can still be read. */
  coloniesSince(time: string): Holder[]
}

/** Looking takes at most a tenth of the time, however many viewers there are. */
const restPerLook = 9

/** The secrets that Colony knows of. It looks for them only when asked, and forgets none. */
export class Secrets {
  readonly #ports: SecretsPorts
  readonly #known = new Set<string>()
  #censor: Censor | undefined
  #next: Promise<Censor> | undefined
  #restsUntilMs = 0
  #lookedAt = ''

  constructor(ports: SecretsPorts) {
    this.#ports = ports
  }

  /** From a look that begins after this call, so it knows what was written a moment ago. */
  censor(): Promise<Censor> {
    return (this.#next ??= delay(Math.max(0, this.#restsUntilMs - performance.now())).then(
      async () => {
        this.#next = undefined
        const startMs = performance.now()
        const censor = await this.#look()
        const endMs = performance.now()
        this.#restsUntilMs = endMs + Math.min(1000, (endMs - startMs) * restPerLook)
        return censor
      },
    ))
  }

  async #look(): Promise<Censor> {
    const { environment, machine } = this.#ports
    const now = this.#ports.now().toISOString()
    const records = this.#ports.coloniesSince(this.#lookedAt)
    const settings = [
      ...Object.entries(environment.variables).filter(([name]) => hasSecretName(name)),
      ['TOKEN', readOrEmpty(layoutOf(environment.home).token).trim()] as const,
      ...records.flatMap(({ config: { services, database } }) => [
        ...services.flatMap(({ env }) => Object.entries(env)),
        ['PASSWORD', database?.password ?? ''] as const,
      ]),
      ...(await machine.readEnvFiles(records)),
    ]
    this.#lookedAt = now
    const countBefore = this.#known.size
    for (const [name, value] of settings)
      for (const one of secretsIn(name, value)) this.#known.add(one)
    if (!this.#censor || this.#known.size > countBefore) this.#censor = censorOf([...this.#known])
    return this.#censor
  }
}
