import { readHunks } from '../../../machine/diffs/index.ts'
import {
  addComment,
  changedFiles,
  deleteComment,
  diff,
  listComments,
  push,
  sendReview,
} from '../../work/index.ts'
import type { Daemon, Handlers } from '../daemon.ts'

export function reviewHandlers({ colonies, context: { workspaces } }: Daemon) {
  return {
    diff: (params) => diff(colonies.get(params.name), params),
    changes: (params) => changedFiles(colonies.get(params.name), params),
    hunks: (params) =>
      readHunks(workspaces.storeOf(colonies.get(params.name).record.workspace), params),
    comment: (params) => addComment(colonies.get(params.name), params),
    comments: ({ name }) => listComments(colonies.get(name)),
    deleteComment: ({ name, id }) => deleteComment(colonies.get(name), id),
    review: ({ name, message }) => sendReview(colonies.get(name), message),
    push: (params) => push(colonies.get(params.name), params),
  } satisfies Partial<Handlers>
}
