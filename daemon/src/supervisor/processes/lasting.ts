import type { Logger } from 'pino'
import type { OutdatedProcess, ReplaceableProcess } from '#proto'
import type { Release } from '../../contracts/versions/index.ts'
import {
  installedBuildOf,
  ManagedProcess,
  type Layout,
  type ProcessSpec,
} from '../../shared/system/index.ts'

interface LastingSpec extends Pick<ProcessSpec, 'launch'> {
  contract: { process: ReplaceableProcess; version: number }
  greet(): Promise<Release>
}

/** The keeper or the agent daemon, which outlives an upgrade and so may be of another release. */
export class LastingProcess {
  readonly name: ReplaceableProcess
  readonly managed: ManagedProcess
  #mismatch: Omit<OutdatedProcess, 'interrupts'> | undefined

  constructor(spec: LastingSpec, layout: Layout, log: Logger) {
    const { process: name, version: expectedContract } = spec.contract
    const check = async () => {
      const { contract, build } = await spec.greet()
      const isCurrent = contract === expectedContract && build === installedBuildOf(name)
      this.#mismatch = isCurrent ? undefined : { process: name, contract, expectedContract }
    }
    this.name = name
    this.managed = new ManagedProcess({ name, launch: () => spec.launch(), check }, layout, log)
  }

  /** Undefined when it ran the installed build as it was found or started. */
  get mismatch() {
    return this.#mismatch
  }
}
