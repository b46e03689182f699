import { readdir } from 'node:fs/promises'
import { join } from 'node:path'
import { setTimeout as delay } from 'node:timers/promises'
import { execa } from 'execa'
import type { SandboxSpec } from '../../contracts/keeper/index.ts'
import { niceness } from '../../shared/native/index.ts'
import { removeTree } from '../../shared/system/index.ts'
import {
  blankRecord,
  canShareInstall,
  Colony,
  initialiseDatabase,
  installDependencies,
  planSandbox,
  provideToolset,
  provideWorkspace,
  type ColonyRecord,
  type Context,
  type Handover,
} from '../../supervisor/colonies/index.ts'
import { bringsInstallSettings, readEnvListing, type EnvListing } from '../local-files/index.ts'
import type { Basis } from './source.ts'
import { identityOf } from './stamp.ts'

/** How long a claimed spare's listing stays of use. Closing it at once would slow the spawn. */
const handoverMs = 1000

/**
 * A ready colony that has no name yet. Its row says what to delete after a crash, and has an
 * address once it is ready.
 */
export interface Spare {
  colony: Colony
  handover: Handover
  fingerprint: string
  /** Resolves when its sandbox has ended, or can no longer be watched. */
  ended: Promise<unknown>
  stopWatching(): void
}

/** Leaves nothing behind when it fails. */
export async function makeSpare(
  basis: Basis,
  context: Context,
  signal: AbortSignal,
): Promise<Spare> {
  const { store, keeper } = context
  let colony = new Colony(blankRecord(basis, context), context)
  rememberSpare(colony.record, context)
  let envFiles: EnvListing | undefined
  try {
    await provideWorkspace(colony, { isBackground: true })
    signal.throwIfAborted()
    const spec = await planSandbox(colony)
    const fingerprint = fingerprintOf(spec)
    const { ip } = await keeper.call('create', spec)
    // The agents' settings are copied again at the claim, as they are by then.
    const { agent } = colony.dirs
    for (const name of await readdir(agent)) await removeTree(join(agent, name))
    await initialiseDatabase(colony, niceness, signal)
    const toolset = await provideToolset(colony, signal)
    colony = new Colony({ ...colony.record, toolset }, context)
    envFiles = await readEnvListing(colony)
    const mustWait = await bringsInstallSettings(colony, envFiles)
    const isInstalled = !mustWait && (await installIfShared(colony, signal))
    store
      .sql(`UPDATE spares SET record = json_set(record, '$.ip', ?) WHERE id = ?`)
      .run(ip, colony.id)
    const watch = new AbortController()
    const ended = keeper.call('awaitEnd', { id: colony.id }, watch.signal).catch(() => null)
    const stopWatching = () => watch.abort()
    void ended.then(() => delay(handoverMs, null, { ref: false })).then(envFiles.close)
    return { colony, handover: { ip, isInstalled, envFiles }, fingerprint, ended, stopWatching }
  } catch (error) {
    envFiles?.close()
    await discard({ colony })
    throw error
  }
}

/** Whether a sandbox made now for `record` would be the spare's. If so, its files are up to date. */
export async function fits(spare: Spare, record: ColonyRecord): Promise<boolean> {
  const spec = await planSandbox(new Colony(record, spare.colony.context))
  return fingerprintOf(spec) === spare.fingerprint
}

export function loadSpares(context: Context): Pick<Spare, 'colony'>[] {
  return context.store
    .sql('SELECT record FROM spares')
    .all()
    .map((row) => ({
      colony: new Colony(JSON.parse(row.record as string) as ColonyRecord, context),
    }))
}

/** Until `forgetSpare`, the next supervisor would discard it. */
export function rememberSpare(record: ColonyRecord, { store }: Context): void {
  store.sql('INSERT INTO spares VALUES (?, ?)').run(record.id, JSON.stringify(record))
}

export function forgetSpare(id: string, { store }: Context): void {
  store.sql('DELETE FROM spares WHERE id = ?').run(id)
}

/** Never rejects: the row of a spare that could not be deleted stays for the next supervisor. */
export async function discard({ colony }: Pick<Spare, 'colony'>): Promise<void> {
  const { id, context, dirs } = colony
  const { workspace } = colony.record
  try {
    // A keeper that is away has taken its sandboxes with it.
    await context.keeper.call('destroy', { id, graceMs: 0 }).catch(() => undefined)
    // Deleting this many files from here would hold up the file work of every spawn.
    await execa('rm', ['-rf', '--', workspace.path], { reject: false })
    await Promise.all([workspace.path, dirs.root].map(removeTree))
    await context.workspaces.drop(workspace)
    forgetSpare(id, context)
  } catch (error) {
    context.log.warn({ err: error, id }, 'a spare stays until the supervisor next starts')
  }
}

async function installIfShared(colony: Colony, signal: AbortSignal): Promise<boolean> {
  if (!(await canShareInstall(colony))) return false
  await installDependencies(colony, signal, niceness)
  return true
}

function fingerprintOf({ limits, allowlist, mounts }: SandboxSpec): string {
  const paths = mounts.flatMap((mount) => [
    mount.target,
    ...('source' in mount ? [mount.source] : []),
  ])
  return JSON.stringify([limits, allowlist, mounts]) + identityOf([...new Set(paths)])
}
