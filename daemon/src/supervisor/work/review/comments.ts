import { ColonyError, type LineComment, type Params, type Review } from '#proto'
import { quoteLine } from '../../../machine/diffs/index.ts'
import { SerialQueue } from '../../../shared/system/index.ts'
import type { Colony } from '../../colonies/index.ts'
import { prompt } from '../../conversations/index.ts'
import { changedFiles } from './diff.ts'
import { reviewPrompt } from './rules/prompt.ts'

/** Reviews of one colony take turns, or both would send the same comments. */
const turns = new WeakMap<Colony, SerialQueue>()

/** Comments go only once the agent has them. Those that are made meanwhile stay for the next review. */
export function sendReview(colony: Colony, message: string | undefined): Promise<Review> {
  const { name } = colony.record
  const queue = turns.get(colony) ?? new SerialQueue()
  turns.set(colony, queue)
  return queue.run(async () => {
    const comments = listComments(colony)
    if (comments.length === 0 && message === undefined) {
      throw new ColonyError('wrong_state', `${name} has no comments to send.`, {
        hint: `Add one first: colony comment ${name} PATH:LINE TEXT`,
      })
    }
    const text = reviewPrompt(comments, message)
    await prompt(colony, text, { isFollowUp: true })
    forget(colony, comments)
    return { colony: name, comments, prompt: text }
  })
}

export async function addComment(colony: Colony, params: Params<'comment'>): Promise<LineComment> {
  const { store, workspaces } = colony.context
  const { side, line, text, fromTree, toTree } = params
  const trees = fromTree && toTree ? { fromTree, toTree } : await changedFiles(colony)
  const { path, quote } = await quoteLine(
    workspaces.storeOf(colony.record.workspace),
    trees,
    params,
  )
  const createdAt = new Date().toISOString()
  let id = 0
  store.commit(null, () => {
    const insert = store.sql('INSERT INTO comments VALUES (NULL, ?, ?, ?, ?, ?, ?, ?)')
    id = Number(insert.run(colony.id, path, side, line, quote, text, createdAt).lastInsertRowid)
  })
  return { id, path, side, line, quote, text, createdAt }
}

export function listComments({ context, id }: Colony): LineComment[] {
  const select = `SELECT id, path, side, line, quote, text, created_at AS createdAt
                  FROM comments WHERE colony_id = ? ORDER BY path, line, id`
  return context.store.sql(select).all(id) as LineComment[]
}

export function deleteComment(colony: Colony, id: number): LineComment {
  const { name } = colony.record
  const comment = listComments(colony).find((comment) => comment.id === id)
  if (!comment) {
    throw new ColonyError('not_found', `${name} has no comment ${id}.`, {
      hint: `See them with: colony comments ${name}`,
    })
  }
  forget(colony, [comment])
  return comment
}

function forget({ context: { store } }: Colony, comments: LineComment[]): void {
  store.commit(null, () => {
    for (const { id } of comments) store.sql('DELETE FROM comments WHERE id = ?').run(id)
  })
}
