import type { Daemon, Handlers } from '../daemon.ts'

export function reviewHandlers({ colonies, work }: Pick<Daemon, 'colonies' | 'work'>) {
  return {
    commits: ({ name }) => work.listCommits(colonies.get(name)),
    diff: (params) => work.diff(colonies.get(params.name), params),
    changes: (params) => work.changedFiles(colonies.get(params.name), params),
    hunks: (params) => work.readHunks(colonies.get(params.name), params),
    comment: (params) => work.addComment(colonies.get(params.name), params),
    comments: ({ name }) => work.listComments(colonies.get(name)),
    deleteComment: ({ name, id }) => work.deleteComment(colonies.get(name), id),
    review: ({ name, message }) => work.sendReview(colonies.get(name), message),
    push: (params) => work.push(colonies.get(params.name), params),
  } satisfies Partial<Handlers>
}
