import type { Logger } from 'pino'
import type { Machine } from '../../../contracts/machine/index.ts'
import { SerialQueue } from '../../../shared/system/index.ts'
import { schemaVersion } from '../../state/index.ts'
import type { ColonyRecord } from '../rules/record.ts'

interface ManifestPorts {
  machine: Pick<Machine, 'salvage'>
  log: Pick<Logger, 'warn'>
}

export interface Manifest {
  /** The version of `colony.db` whose shape the record has. */
  version: number
  record: Partial<ColonyRecord>
}

/** The fields, of any feature, that say only what is going on, or that lean on another table. */
const passingFields = new Set([
  ...['goal', 'state', 'timeline', 'failure', 'limitHit', 'ip', 'services', 'foundPorts'],
  ...['toolset', 'warnings', 'agent', 'pendingPrompt', 'owedCheckpoint', 'merge', 'brood'],
  ...['branch', 'changes', 'tree', 'conflicts', 'conflictWarning'],
])

/** Keeps what lasts of each record beside its workspace, for `rebuild`. Nobody waits for a write. */
export class Manifests {
  readonly #ports: ManifestPorts
  readonly #writes = new SerialQueue()
  /** By id. */
  readonly #written = new Map<string, string>()

  constructor(ports: ManifestPorts) {
    this.#ports = ports
  }

  keep(record: ColonyRecord): void {
    if (record.isDropped) return
    const { machine, log } = this.#ports
    const { id, name, workspace } = record
    const written = this.#writes.run(async () => {
      const lasting = Object.entries(record).filter(([field]) => !passingFields.has(field))
      const manifest: Manifest = { version: schemaVersion, record: Object.fromEntries(lasting) }
      const text = JSON.stringify(manifest)
      if (text === this.#written.get(id)) return
      if (await machine.salvage.writeManifest(workspace, text)) this.#written.set(id, text)
      if (record.removedAt !== null) this.#written.delete(id)
    })
    written.catch((err: unknown) => log.warn({ err, colony: name }, 'its manifest is out of date'))
  }

  settled(): Promise<void> {
    return this.#writes.run(() => undefined)
  }
}

/** A power cut can leave one cut short. */
export function readManifest(text = ''): Manifest | undefined {
  try {
    return JSON.parse(text) as Manifest
  } catch {
    return undefined
  }
}
