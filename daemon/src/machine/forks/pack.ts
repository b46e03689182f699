import { lstat, mkdir, readdir, rename } from 'node:fs/promises'
import { join } from 'node:path'
import { execa } from 'execa'
import { ColonyError } from '#proto'
import type { Command } from '../../contracts/keeper/index.ts'
import { joinRecords } from '../../shared/git/index.ts'
import { removeTree } from '../../shared/system/index.ts'
import { engineFor, runToEnd, type Colony } from '../../supervisor/colonies/index.ts'
import { copySqlite } from '../databases/index.ts'
import { inside } from '../mounts/index.ts'

const draftPrefix = '.fork-'
const env = { PATH: '/usr/bin:/bin', LC_ALL: 'C' }
const copyInto = (folder: string) => [
  ...['xargs', '-0', '--no-run-if-empty', 'cp', '--archive', '--reflink=auto', '--parents'],
  ...[`--target-directory=${folder}`, '--'],
]

/**
 * Copies these paths of the colony's workspace to `parcel/files`, and its data to `parcel/data`.
 * While it runs, it could swap any path for a link to the host, so the copying is done inside.
 */
export async function pack(colony: Colony, paths: string[], parcel: string): Promise<void> {
  const { dirs, record } = colony
  await mkdir(dirs.data, { recursive: true })
  const entries = await readdir(dirs.data)
  // A fork that was cut off leaves its draft.
  const drafts = entries.filter((name) => name.startsWith(draftPrefix))
  for (const name of drafts) await removeTree(join(dirs.data, name))
  const data = entries.filter((name) => !drafts.includes(name))

  if (record.ip === null) await packStopped(colony, paths, data, parcel)
  else await packRunning(colony, paths, data, parcel)
  if (colony.record.ip !== record.ip) throw failure(colony, 'It started or stopped meanwhile.')
  for (const folder of ['', 'files', 'data']) {
    if (!(await lstat(join(parcel, folder))).isDirectory())
      throw failure(colony, 'The copy was replaced.')
  }
}

async function packStopped(colony: Colony, paths: string[], data: string[], parcel: string) {
  const parts = [
    [colony.record.workspace.path, 'files', joinRecords(paths)],
    [colony.dirs.data, 'data', data.map((name) => `${name}\0`).join('')],
  ] as const
  for (const [cwd, folder, input] of parts) {
    await mkdir(join(parcel, folder), { recursive: true })
    const [program = '', ...args] = copyInto(join(parcel, folder))
    const { failed, stderr } = await execa(program, args, { cwd, env, input, reject: false })
    if (failed) throw failure(colony, stderr)
  }
}

async function packRunning(colony: Colony, paths: string[], data: string[], parcel: string) {
  const name = `${draftPrefix}${Date.now()}`
  const root = colony.record.origin.checkout
  const [files, dataCopy] = [join(inside.data, name, 'files'), join(inside.data, name, 'data')]
  const server = engineFor(colony)?.server
  const plainData = data.filter((entry) => !server || entry.split('.')[0] !== server.dataName)
  try {
    await run(colony, { argv: ['mkdir', '-p', files, dataCopy], cwd: root, env })
    const parts = [
      [root, files, joinRecords(paths)],
      [inside.data, dataCopy, plainData.map((entry) => `${entry}\0`).join('')],
    ] as const
    const databases: [string, string][] = []
    for (const [cwd, copy, input] of parts) {
      await run(colony, { argv: copyInto(copy), cwd, env }, input, /No such file or directory$/)
      const found = await run(colony, { argv: findDatabases, cwd: copy, env })
      for (const path of found.split('\0').filter(Boolean))
        databases.push([join(cwd, path), join(copy, path)])
    }
    const configured = engineFor(colony)?.workspaceFiles[0]
    if (configured) databases.push([join(root, configured), join(files, configured)])
    if (databases.length > 0) {
      const { argv, stdin } = copySqlite([...new Map(databases)])
      await run(colony, { argv, cwd: root, env }, stdin)
    }
    if (server) await run(colony, server.copy(dataCopy))
    await rename(join(colony.dirs.data, name), parcel)
  } finally {
    await removeTree(join(colony.dirs.data, name))
  }
}

const findDatabases = [
  ...['find', '.', '(', '-name', 'node_modules', '-o', '-name', '.venv', ')', '-prune', '-o'],
  ...['-type', 'f', '-regextype', 'posix-extended', '-regex', '.*\\.(db|sqlite)3?', '-print0'],
]

/** Gives the output. A failure is none if every line of the complaint is `harmless`. */
async function run(
  colony: Colony,
  command: Command,
  input: Buffer | string = '',
  harmless?: RegExp,
) {
  const { exitCode, stdout, stderr } = await runToEnd(colony, command, { stdin: input })
  const complaints = stderr
    .trim()
    .split('\n')
    .filter((line) => !harmless?.test(line))
  if (exitCode === 0 || complaints.length === 0) return stdout
  throw failure(colony, complaints.slice(0, 5).join('\n') || `A copy exited with code ${exitCode}.`)
}

function failure({ record }: Colony, cause: string): ColonyError {
  return new ColonyError('command_failed', `${record.name} could not be copied. ${cause}`, {
    hint: 'No fork was made. Mend that, then fork again.',
  })
}
