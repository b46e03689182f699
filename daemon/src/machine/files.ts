import type { Logger } from 'pino'
import type { ColonyFiles } from '../contracts/machine/index.ts'
import { allFinished } from '../shared/git/index.ts'
import { removeTree } from '../shared/system/index.ts'
import { diffWorkspace, listChangedFiles } from './diffs/index.ts'
import { packInheritance, unpackInheritance } from './forks/index.ts'
import { bringLocalFiles } from './local-files/index.ts'
import { colonyDirs } from './mounts/index.ts'
import { nameBranch } from './refs/index.ts'
import {
  createWithSandbox,
  insideOf,
  type CommandPorts,
  type SandboxPorts,
} from './sandboxes/index.ts'
import {
  copyObjects,
  describeRetired,
  dropWorkspace,
  readOwnCommits,
  retireWorkspace,
  syncOwnGit,
  type HeldWorkspace,
} from './workspaces/index.ts'

type FilesPorts = SandboxPorts & CommandPorts & { log: Logger }

export function filesOf(held: HeldWorkspace, ports: FilesPorts): ColonyFiles {
  const { environment, log } = ports
  const dirs = colonyDirs(environment, held.workspace.id)
  return {
    create: (origin, changes) => held.create(origin, changes),
    createWithSandbox: (colony, changes, hosts) =>
      createWithSandbox(held, colony, { ...changes, hosts }, ports),
    nameBranch: (name) => held.use((_, workspace) => Promise.try(nameBranch, workspace, name)),
    bringLocalFiles: (colony, found) => held.use(() => bringLocalFiles(colony, found, environment)),

    snapshot: () => held.snapshot(),
    checkpoint: (label, entryId) => held.checkpoint(label, entryId),
    keepTaskCommit: (commit) =>
      held.use((store, workspace) => store.keepTaskCommit(workspace, commit)),
    changes: (selection) => listChangedFiles(held, selection),
    diff: (selection) => diffWorkspace(held, selection),
    warnOfSubmoduleEdits: (snapshot) => held.warnOfSubmoduleEdits(snapshot),

    base: () => held.use((store, workspace) => store.baseOf(workspace)),
    setBase: (commit) => held.use((store, workspace) => store.setBase(workspace, commit)),
    move: (move) => held.move(move),
    async catchUpGit(sandbox) {
      if (sandbox.ip === null) return
      await held
        .use((store, workspace) => syncOwnGit(store, workspace, insideOf(sandbox, ports)))
        .catch((err: unknown) => log.warn({ err, colony: sandbox.name }, 'its .git stays behind'))
    },
    readCommits: (sandbox, base) =>
      held.use((store) => readOwnCommits(store, insideOf(sandbox, ports), base)),
    importCommit: (sandbox, commit, known) =>
      held.use((store) => copyObjects(store, insideOf(sandbox, ports), commit, known)),

    packForFork: (parent, forkId, tree, withGit) =>
      held.use((store) => packInheritance(store, parent, { forkId, tree, withGit }, ports)),
    unpackFromParent: (parent, packed) =>
      held.use((_, workspace) => unpackInheritance(parent, workspace, dirs, packed)),

    retire: () =>
      held.use(async (store, workspace) => {
        for (const dir of [dirs.tmp, dirs.inheritance]) await removeTree(dir)
        await retireWorkspace(store, workspace)
      }),
    describeUnmerged: () => held.use((_, workspace) => describeRetired(workspace)),
    drop: () =>
      held.use((store, workspace) =>
        allFinished([dropWorkspace(store, workspace), removeTree(dirs.root)]),
      ),
  }
}
