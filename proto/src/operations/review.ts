import { z } from 'zod'
import { Push } from '../push.ts'
import { Commit, Changes, Diff, Hunk, LineComment, Review } from '../review.ts'
import { colony, count, flag, someText, text, type OperationSpecs } from './spec.ts'

const path = text.min(1)
const tree = z.string().regex(/^[0-9a-f]{40,64}$/, 'must be a tree from the list of changes')
const selection = colony.extend({
  from: someText.optional().describe('The id of a checkpoint. The default is the base.'),
  to: someText.optional().describe('The id of a checkpoint. The default is the present.'),
  paths: z
    .union([z.array(path), path.transform((one) => [one])])
    .optional()
    .describe('Only these files and folders, from the top of the repository.'),
})

export const reviewOperations = {
  commits: {
    summary: "A colony's own commits, oldest first",
    route: 'GET /colonies/:name/commits',
    permission: 'merges:read',
    input: colony,
    output: z.array(Commit),
  },
  diff: {
    summary: 'All that a colony has changed',
    route: 'GET /colonies/:name/diff',
    permission: 'merges:read',
    input: selection,
    output: Diff,
  },
  changes: {
    summary: 'The files that a colony has changed, without a patch',
    route: 'GET /colonies/:name/changes',
    permission: 'merges:read',
    input: selection,
    output: Changes,
  },
  hunks: {
    summary: 'The hunks of one changed file',
    route: 'GET /colonies/:name/hunks',
    permission: 'merges:read',
    input: colony.extend({
      fromTree: tree,
      toTree: tree,
      path,
      cursor: count.default(0).describe('How many lines to skip.'),
      limit: count.min(1).max(5000).default(1000).describe('The most lines on a page.'),
    }),
    output: Hunk,
    answer: 'page',
  },
  comment: {
    summary: 'Comment on a line, for the next review',
    route: 'POST /colonies/:name/comments',
    permission: 'merges:write',
    input: colony
      .extend({
        path,
        line: count.min(1),
        side: LineComment.shape.side.default('new'),
        text: someText,
        fromTree: tree.optional(),
        toTree: tree.optional().describe('With `fromTree`: the diff that the reviewer has seen.'),
      })
      .refine(({ fromTree, toTree }) => !fromTree === !toTree, 'fromTree and toTree go together'),
    output: LineComment,
  },
  comments: {
    summary: 'The comments that have not been sent, by file and line',
    route: 'GET /colonies/:name/comments',
    permission: 'merges:read',
    input: colony,
    output: z.array(LineComment),
  },
  deleteComment: {
    summary: 'Delete a comment',
    route: 'DELETE /colonies/:name/comments/:id',
    permission: 'merges:write',
    input: colony.extend({ id: count }),
    output: LineComment,
  },
  review: {
    summary: 'Send all comments to the agent as one prompt',
    route: 'POST /colonies/:name/review',
    permission: 'agents:write',
    input: colony.extend({ message: someText.optional() }),
    output: Review,
  },
  push: {
    summary: "Send a colony's work to a remote as a branch",
    route: 'POST /colonies/:name/push',
    permission: 'merges:write',
    input: colony.extend({
      remote: someText.optional().describe("The name of one of the repository's remotes."),
      branch: someText.optional(),
      message: someText.optional(),
      pr: flag.default(false).describe('Open a pull request with gh.'),
    }),
    output: Push,
  },
} as const satisfies OperationSpecs
