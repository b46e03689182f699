import { ColonyError, type LineComment, type Params, type Review } from '#proto'
import type { Clock, KeyedQueue } from '../../../shared/system/index.ts'
import type { Colony } from '../../colonies/index.ts'
import type { Conversations } from '../../conversations/index.ts'
import type { StateDb } from '../../state/index.ts'
import { changedFiles, type DiffPorts } from './diff.ts'
import { reviewPrompt } from './rules/prompt.ts'

export interface CommentPorts extends DiffPorts, Clock {
  db: StateDb
  conversations: Pick<Conversations, 'prompt'>
  /** By colony. Two reviews at once would both send the same comments. */
  reviews: KeyedQueue
}

/** Comments go only once the agent has them. Those that are made meanwhile stay for the next review. */
export function sendReview(
  colony: Colony,
  message: string | undefined,
  { db, conversations, reviews }: CommentPorts,
): Promise<Review> {
  const { name } = colony.record
  return reviews.run(colony.id, async () => {
    const comments = listComments(colony, db)
    if (comments.length === 0 && message === undefined) {
      throw new ColonyError('wrong_state', `${name} has no comments to send.`, {
        hint: `Add one first: colony comment ${name} PATH:LINE TEXT`,
      })
    }
    const text = reviewPrompt(comments, message)
    await conversations.prompt(colony, text, { isFollowUp: true })
    forget(db, comments)
    return { colony: name, comments, prompt: text }
  })
}

export async function addComment(
  colony: Colony,
  params: Params<'comment'>,
  ports: CommentPorts,
): Promise<LineComment> {
  const { db, machine, now } = ports
  const { side, line, text, fromTree, toTree } = params
  const trees = fromTree && toTree ? { fromTree, toTree } : await changedFiles(colony, {}, ports)
  const { path, quote } = await machine.storeOf(colony.workspace).quoteLine(trees, params)
  const createdAt = now().toISOString()
  let id = 0
  db.commit(null, () => {
    const insert = db.sql('INSERT INTO comments VALUES (NULL, ?, ?, ?, ?, ?, ?, ?)')
    id = Number(insert.run(colony.id, path, side, line, quote, text, createdAt).lastInsertRowid)
  })
  return { id, path, side, line, quote, text, createdAt }
}

export function listComments({ id }: Colony, db: StateDb): LineComment[] {
  const select = `SELECT id, path, side, line, quote, text, created_at AS createdAt
                  FROM comments WHERE colony_id = ? ORDER BY path, line, id`
  return db.sql(select).all(id) as LineComment[]
}

export function deleteComment(colony: Colony, id: number, db: StateDb): LineComment {
  const { name } = colony.record
  const comment = listComments(colony, db).find((comment) => comment.id === id)
  if (!comment) {
    throw new ColonyError('not_found', `${name} has no comment ${id}.`, {
      hint: `See them with: colony comments ${name}`,
    })
  }
  forget(db, [comment])
  return comment
}

function forget(db: StateDb, comments: LineComment[]): void {
  db.commit(null, () => {
    for (const { id } of comments) db.sql('DELETE FROM comments WHERE id = ?').run(id)
  })
}
