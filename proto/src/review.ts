import { z } from 'zod'

export const ChangedFile = z.object({
  path: z.string(),
  oldPath: z.string().nullable().describe('Where a renamed file was.'),
  status: z.enum(['added', 'modified', 'deleted', 'renamed']),
  oldMode: z.string().nullable().describe("Git's mode, such as 100755. Null for an added file."),
  newMode: z.string().nullable().describe('Null for a deleted file.'),
  binary: z.boolean(),
  symlink: z.boolean().describe('Either side is a symbolic link, whose one line is its target.'),
  additions: z.number(),
  deletions: z.number(),
})
export type ChangedFile = z.infer<typeof ChangedFile>

export const Changes = z.object({
  base: z.string().describe('The commit that the older state grew from.'),
  fromTree: z.string().describe('The older state, for `hunks` and `comment`.'),
  toTree: z.string().describe('The newer state. Later edits do not change it.'),
  files: z.array(ChangedFile),
  warnings: z.array(z.string()).optional().describe('What is left out.'),
})
export type Changes = z.infer<typeof Changes>

export const Diff = Changes.extend({
  patch: z.string().describe('A patch that `git apply` takes.'),
})
export type Diff = z.infer<typeof Diff>

export const DiffLine = z.object({
  kind: z.enum(['context', 'added', 'deleted']),
  oldLine: z.number().nullable(),
  newLine: z.number().nullable(),
  text: z.string().describe('Without its newline. A carriage return stays.'),
  isCut: z.literal(true).optional().describe('The line is longer than `text`.'),
  lacksNewline: z.literal(true).optional().describe('The file ends here, with no newline.'),
})
export type DiffLine = z.infer<typeof DiffLine>

export const Hunk = z.object({
  header: z.string().describe("Git's `@@` line for the whole hunk."),
  isContinued: z.boolean().describe('Its first lines are on an earlier page.'),
  lines: z.array(DiffLine),
})
export type Hunk = z.infer<typeof Hunk>

export const LineComment = z.object({
  id: z.number(),
  path: z.string().describe("The file's path in the list of changes."),
  side: z.enum(['old', 'new']).describe('Which version of the file `line` counts in.'),
  line: z.number(),
  quote: z.string().describe('The line as it was when the comment was made.'),
  text: z.string(),
  createdAt: z.string(),
})
export type LineComment = z.infer<typeof LineComment>

export const Review = z.object({
  colony: z.string(),
  comments: z.array(LineComment),
  prompt: z.string().describe('What the agent received.'),
})
export type Review = z.infer<typeof Review>

export const Commit = z.object({
  id: z.string(),
  changeId: z.string().describe("jj's id of the change, which stays the same through a sync."),
  subject: z.string(),
  author: z.string(),
})
export type Commit = z.infer<typeof Commit>
