import { existsSync, readdirSync, statSync } from 'node:fs'
import { join } from 'node:path'
import type { MachineRecords, Salvage, Stray, Workspace } from '../../contracts/machine/index.ts'
import { readIfPresent, writeAtomically } from '../../shared/git/index.ts'
import { layoutOf, readOrEmpty } from '../../shared/system/index.ts'
import { placesOf, workspaceIdsIn } from '../store/index.ts'
import { readTraces, type TracePorts } from './traces.ts'
import { useOf } from './use.ts'

type SalvagePorts = TracePorts & { spares: Pick<MachineRecords['spares'], 'list'> }

export function salvageOf(ports: SalvagePorts): Salvage {
  return {
    async writeManifest(workspace, text) {
      const { dir, manifest } = placesOf(workspace)
      // Making the folder would hide that a store has been moved or deleted.
      if (!existsSync(dir)) return false
      if ((await readIfPresent(manifest))?.toString() !== text)
        await writeAtomically(manifest, text)
      return true
    },
    listStrays: (knownIds) => listStrays(knownIds, ports),
  }
}

async function listStrays(knownIds: string[], ports: SalvagePorts): Promise<Stray[]> {
  const { storesDir, workspacesDir } = layoutOf(ports.environment.home)
  const known = new Set([...knownIds, ...ports.spares.list().map(({ id }) => id)])
  // All is listed with no pause, so that a spawn cannot come between the records and the disk.
  const stores = listFolder(storesDir)
    .filter((name) => /-[0-9a-f]{12}$/.test(name))
    .map((name) => join(storesDir, name))
  const storeOf = new Map(stores.flatMap((store) => workspaceIdsIn(store).map((id) => [id, store])))
  const folders = listFolder(workspacesDir).filter((name) => !name.includes('.rescue'))
  const ids = new Set([...storeOf.keys(), ...folders]).difference(known)
  const strays: Stray[] = []
  for (const id of ids) {
    const [path, store] = [join(workspacesDir, id), storeOf.get(id)]
    const workspace = { id, path, store: store ?? '', checkout: '' }
    const unknown = { id, path, workspace, createdAt: timeOf(path, 'birthtime') }
    strays.push(
      store === undefined
        ? { ...unknown, kind: 'colony', hasStore: false, removedAt: null, manifest: undefined }
        : await describe(workspace, ports),
    )
  }
  return strays.sort((one, other) => one.createdAt.localeCompare(other.createdAt))
}

async function describe(workspace: Workspace, ports: TracePorts): Promise<Stray> {
  const { dir, manifest, retired } = placesOf(workspace)
  const isRemoved = existsSync(retired)
  const path = isRemoved ? retired : workspace.path
  return {
    ...{ id: workspace.id, path, kind: useOf(workspace), createdAt: timeOf(dir, 'birthtime') },
    removedAt: isRemoved ? timeOf(dir, 'mtime') : null,
    manifest: readOrEmpty(manifest) || undefined,
    ...{ workspace, hasStore: true },
    ...(await readTraces(workspace, path, ports).catch(() => undefined)),
  }
}

const listFolder = (dir: string) => (existsSync(dir) ? readdirSync(dir) : [])

/** Some file systems keep no time of birth. */
function timeOf(path: string, which: 'birthtime' | 'mtime'): string {
  const stats = statSync(path, { throwIfNoEntry: false })
  const times = [stats?.[which], stats?.mtime]
  return (times.find((time) => time?.getTime()) ?? new Date()).toISOString()
}
