import type { Params } from '#proto'
import { KeyedQueue } from '../../shared/system/index.ts'
import type { Colony } from '../colonies/index.ts'
import { checkpoint, listCheckpoints, type CheckpointPorts } from './checkpoints.ts'
import { fork, type ForkPorts, type ForkRequest } from './fork.ts'
import { mend } from './merge/hand-back.ts'
import { recoverMerges } from './merge/journal.ts'
import { merge, mergeInOrder, type MergeOptions, type QueuePorts } from './merge/queue.ts'
import { unmerge } from './merge/unmerge.ts'
import { push, type PushPorts } from './push/push.ts'
import {
  addComment,
  deleteComment,
  listComments,
  sendReview,
  type CommentPorts,
} from './review/comments.ts'
import { listOwnCommits } from './review/commits.ts'
import { changedFiles, diff, type DiffRequest } from './review/diff.ts'
import { rewind, type RewindPorts, type RewindRequest } from './rewind.ts'
import { spawnOn, type SpawnOnPorts, type SpawnOnRequest } from './stack/spawn-on.ts'
import { sync } from './sync.ts'

export type WorkPorts = CheckpointPorts &
  RewindPorts &
  ForkPorts &
  SpawnOnPorts &
  PushPorts &
  Omit<QueuePorts & CommentPorts, 'mergeQueue' | 'reviews'>

export type ColonyWork = ReturnType<typeof workOf>

/** All that can be done with a colony's changes. */
export function workOf(outside: WorkPorts) {
  const ports = { ...outside, mergeQueue: new KeyedQueue(), reviews: new KeyedQueue() }
  return {
    checkpoint: (colony: Colony, label: string) => checkpoint(colony, label, ports),
    listCheckpoints: (colony: Colony) => listCheckpoints(colony, ports),
    rewind: (colony: Colony, request: RewindRequest) => rewind(colony, request, ports),
    sync: (colony: Colony, options: { resolve?: boolean; remote?: boolean }) =>
      sync(colony, options, ports),
    spawnOn: (request: SpawnOnRequest) => spawnOn(request, ports),
    fork: (request: ForkRequest) => fork(request, ports),

    listCommits: (colony: Colony) => listOwnCommits(colony, ports),
    diff: (colony: Colony, request: DiffRequest) => diff(colony, request, ports),
    changedFiles: (colony: Colony, request: DiffRequest) => changedFiles(colony, request, ports),
    readHunks: ({ workspace }: Colony, params: Params<'hunks'>) =>
      ports.machine.storeOf(workspace).readHunks(params),
    addComment: (colony: Colony, params: Params<'comment'>) => addComment(colony, params, ports),
    listComments: (colony: Colony) => listComments(colony, ports.db),
    deleteComment: (colony: Colony, id: number) => deleteComment(colony, id, ports.db),
    sendReview: (colony: Colony, message: string | undefined) => sendReview(colony, message, ports),

    push: (colony: Colony, params: Params<'push'>) => push(colony, params, ports),
    merge: (colony: Colony, options: MergeOptions) => merge(colony, options, ports),
    mergeInOrder: (names: string[], options: MergeOptions) => mergeInOrder(names, options, ports),
    mend: (colony: Colony) => mend(colony, ports),
    unmerge: (colony: Colony) => unmerge(colony, ports),
    recoverMerges: (colonies: Colony[]) => recoverMerges(colonies, ports),
  }
}
