import { lstat, mkdir, readdir, rename } from 'node:fs/promises'
import { join } from 'node:path'
import { execa } from 'execa'
import { runToEnd, type Command } from '../../contracts/keeper/index.ts'
import { forkFailure, type ColonySpec } from '../../contracts/machine/index.ts'
import { joinRecords } from '../../shared/git/index.ts'
import { removeTree } from '../../shared/system/index.ts'
import { copySqlite } from '../databases/index.ts'
import { colonyDirs, inside } from '../mounts/index.ts'
import { engineFor, type CommandPorts } from '../sandboxes/index.ts'

interface Packing {
  /** In the workspace. */
  paths: string[]
  /** The entries of `dataDir`. */
  data: string[]
  dataDir: string
  parcel: string
}

const draftPrefix = '.fork-'
/** What has gone meanwhile, or lies deeper than a path can reach, is left out. */
const outOfReach = /(No such file or directory|File name too long)$/
const env = { PATH: '/usr/bin:/bin', LC_ALL: 'C' }
const copyInto = (folder: string) => [
  ...['xargs', '-0', '--no-run-if-empty', 'cp', '--archive', '--reflink=auto', '--parents'],
  ...[`--target-directory=${folder}`, '--'],
]

/**
 * Copies these paths of the colony's workspace to `parcel/files`, and its data to `parcel/data`.
 * While it runs, it could swap any path for a link to the host, so the copying is done inside.
 */
export async function pack(
  colony: ColonySpec,
  paths: string[],
  parcel: string,
  ports: CommandPorts,
): Promise<void> {
  const dirs = colonyDirs(ports.environment, colony.id)
  await mkdir(dirs.data, { recursive: true })
  const entries = await readdir(dirs.data)
  // A fork that was cut off leaves its draft.
  const drafts = entries.filter((name) => name.startsWith(draftPrefix))
  for (const name of drafts) await removeTree(join(dirs.data, name))
  const data = entries.filter((name) => !drafts.includes(name))

  const packing = { paths, data, dataDir: dirs.data, parcel }
  if (colony.ip === null) await packStopped(colony, packing)
  else await packRunning(colony, packing, ports)
  for (const folder of ['', 'files', 'data']) {
    if (!(await lstat(join(parcel, folder))).isDirectory())
      throw forkFailure(colony.name, 'The copy was replaced.')
  }
}

async function packStopped(colony: ColonySpec, { paths, data, dataDir, parcel }: Packing) {
  const parts = [
    [colony.workspace.path, 'files', joinRecords(paths)],
    [dataDir, 'data', data.map((name) => `${name}\0`).join('')],
  ] as const
  for (const [cwd, folder, input] of parts) {
    await mkdir(join(parcel, folder), { recursive: true })
    const [program = '', ...args] = copyInto(join(parcel, folder))
    const { failed, stderr } = await execa(program, args, { cwd, env, input, reject: false })
    const complaints = stderr.split('\n').filter((line) => !outOfReach.test(line))
    if (failed && complaints.length > 0) throw forkFailure(colony.name, complaints.join('\n'))
  }
}

async function packRunning(
  colony: ColonySpec,
  { paths, data, dataDir, parcel }: Packing,
  ports: CommandPorts,
) {
  const name = `${draftPrefix}${Date.now()}`
  const root = colony.origin.checkout
  const [files, dataCopy] = [join(inside.data, name, 'files'), join(inside.data, name, 'data')]
  const engine = engineFor(colony, ports.environment)
  const server = engine?.server
  const plainData = data.filter((entry) => !server || entry.split('.')[0] !== server.dataName)
  try {
    await run(colony, ports, { argv: ['mkdir', '-p', files, dataCopy], cwd: root, env })
    const parts = [
      [root, files, joinRecords(paths)],
      [inside.data, dataCopy, plainData.map((entry) => `${entry}\0`).join('')],
    ] as const
    const databases: [string, string][] = []
    for (const [cwd, copy, input] of parts) {
      await run(colony, ports, { argv: copyInto(copy), cwd, env }, input, outOfReach)
      const found = await run(colony, ports, { argv: findDatabases, cwd: copy, env })
      for (const path of found.split('\0').filter(Boolean))
        databases.push([join(cwd, path), join(copy, path)])
    }
    const configured = engine?.workspaceFiles[0]
    if (configured) databases.push([join(root, configured), join(files, configured)])
    if (databases.length > 0) {
      const { argv, stdin } = copySqlite([...new Map(databases)])
      await run(colony, ports, { argv, cwd: root, env }, stdin)
    }
    if (server) await run(colony, ports, server.copy(dataCopy))
    await rename(join(dataDir, name), parcel)
  } finally {
    await removeTree(join(dataDir, name))
  }
}

const findDatabases = [
  ...['find', '.', '(', '-name', 'node_modules', '-o', '-name', '.venv', ')', '-prune', '-o'],
  ...['-type', 'f', '-regextype', 'posix-extended', '-regex', '.*\\.(db|sqlite)3?', '-print0'],
]

/** Gives the output. A failure is none if every line of the complaint is `harmless`. */
async function run(
  colony: ColonySpec,
  { keeper }: CommandPorts,
  command: Command,
  input: Buffer | string = '',
  harmless?: RegExp,
) {
  const { exitCode, stdout, stderr } = await runToEnd(keeper, colony.id, command, { stdin: input })
  const complaints = stderr
    .trim()
    .split('\n')
    .filter((line) => !harmless?.test(line))
  if (exitCode === 0 || complaints.length === 0) return stdout
  throw forkFailure(
    colony.name,
    complaints.slice(0, 5).join('\n') || `A copy exited with code ${exitCode}.`,
  )
}
