import type { Logger } from 'pino'
import type { ColonyFiles } from '../contracts/machine/index.ts'
import { allFinished } from '../shared/git/index.ts'
import { removeTree } from '../shared/system/index.ts'
import { diffWorkspace, listChangedFiles } from './diffs/index.ts'
import { packInheritance, unpackInheritance } from './forks/index.ts'
import {
  addMark,
  baseOfStack,
  importCommit,
  inheritLine,
  leaveParent,
  markParent,
  restoreOperation,
  takeTargets,
} from './line/index.ts'
import { bringLocalFiles } from './local-files/index.ts'
import { colonyDirs } from './mounts/index.ts'
import { nameBranch, type Refs } from './refs/index.ts'
import { createWithSandbox, type CommandPorts, type SandboxPorts } from './sandboxes/index.ts'
import { stageOf } from './store/index.ts'
import { describeUnmerged } from './unmerged/index.ts'
import {
  describeLoss,
  dropRemains,
  dropWorkspace,
  findLoss,
  keepIgnored,
  move,
  noteMerge,
  noteUnmerge,
  retireWorkspace,
  type HeldWorkspace,
} from './workspaces/index.ts'

type FilesPorts = SandboxPorts & CommandPorts & { log: Logger; refs: Refs }

export function filesOf(held: HeldWorkspace, ports: FilesPorts): ColonyFiles {
  const { environment, refs } = ports
  const dirs = colonyDirs(environment, held.workspace.id)
  const updateRefs = () => held.use((_, workspace) => refs.update(workspace))
  return {
    async create(origin, changes) {
      refs.readAhead(held.workspace)
      await held.create(origin, changes)
      await refs.update(held.workspace)
    },
    async createWithSandbox(colony, changes, hosts) {
      refs.readAhead(held.workspace)
      const ip = await createWithSandbox(held, colony, { ...changes, hosts }, ports)
      await refs.start(held.workspace)
      nameBranch(held.workspace, colony.name)
      return ip
    },
    updateRefs,
    nameBranch: (name) => held.use((_, workspace) => Promise.try(nameBranch, workspace, name)),
    bringLocalFiles: (colony, found) => held.use(() => bringLocalFiles(colony, found, environment)),

    snapshot: () => held.snapshot(),
    checkpoint: (label, facts) => held.checkpoint(label, facts),
    keepTaskCommit: (commit) =>
      held.use((store, workspace) => store.keepTaskCommit(workspace, commit)),
    changes: (selection) => listChangedFiles(held, selection),
    diff: (selection) => diffWorkspace(held, selection),
    warnOfLeftOut: (line) => held.warnOfLeftOut(line),

    takeTargets: () => held.whileLive(takeTargets),
    mark: (commit, parent) =>
      held.whileLive((scope) =>
        parent ? markParent(scope, commit, parent) : addMark(scope.store, scope.workspace, commit),
      ),
    leaveParent: (parentId, hasMerged) =>
      held.whileLive((scope) => leaveParent(scope, parentId, hasMerged)),
    baseOfStack: (line) => held.whileLive((scope) => baseOfStack(scope, line)),
    move: (wanted) => held.whileLive((scope) => move(scope, wanted)),
    noteMerge: (merged) => held.whileLive((scope) => noteMerge(scope, merged)).then(updateRefs),
    noteUnmerge: (to, revert) =>
      held.whileLive((scope) => noteUnmerge(scope, to, revert)).then(updateRefs),
    importCommit: (commit) =>
      held.use(async (store, workspace) =>
        importCommit(store, workspace.path, commit, await store.baseOf(workspace)),
      ),

    packForFork: (parent, forkId, tree, withGit) =>
      held.use((store) => packInheritance(store, parent, { forkId, tree, withGit }, ports)),
    unpackFromParent: (parent, packed, earlier) =>
      held.whileLive(async (scope) => {
        const { workspace } = scope
        await unpackInheritance(parent, workspace, dirs, packed)
        await inheritLine(scope, parent)
        if (!earlier) return
        await keepIgnored(scope.store, workspace, earlier.tree, packed)
        await restoreOperation(workspace.path, earlier.operation)
      }),

    rescue: (origin) => held.rescue(origin),
    retire: () =>
      held.use(async (store, workspace) => {
        for (const dir of [dirs.tmp, dirs.inheritance]) await removeTree(dir)
        // What is left stays where it is, so that the rest can still be put back.
        if (findLoss(environment, workspace)) return
        // `findLoss` would take it for a sign that there was a workspace.
        if (stageOf(workspace) === 'unmade') await removeTree(dirs.hosts)
        await retireWorkspace(store, workspace)
      }),
    describeUnmerged: () =>
      held.use(
        async (store, workspace) =>
          describeLoss(environment, workspace) ??
          (await describeUnmerged(environment, store, workspace)),
      ),
    drop: () =>
      held.use((store, workspace) =>
        allFinished([
          dropWorkspace(store, workspace),
          dropRemains(workspace),
          removeTree(dirs.root),
        ]),
      ),
  }
}
