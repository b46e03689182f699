import { ColonyError } from '#proto'
import { counted } from '#proto/wording'
import type { Approval } from '../schema.ts'

/** The answers that a reply gives to a request's questions. Undefined for a plain approval. */
export function answersTo(
  { requestId, questions }: Pick<Approval, 'requestId' | 'questions'>,
  reply: { answers?: string[][]; comment?: string },
): string[][] | undefined {
  const refuse = (why: string, hint: string) =>
    new ColonyError('invalid_request', `Request ${requestId} ${why}.`, { hint })
  if (!questions) {
    if (!reply.answers) return undefined
    throw refuse('asks for approval, not for an answer', `Allow it: colony approve ${requestId}`)
  }

  const usage = `Answer it: colony answer ${requestId}${' TEXT'.repeat(questions.length)}`
  const { comment } = reply
  const answers = reply.answers ?? (comment ? questions.map(() => [comment]) : undefined)
  if (!answers) throw refuse('is a question', usage)
  if (answers.length !== questions.length) {
    throw refuse(`has ${counted(questions.length, 'question')}`, usage)
  }
  for (const [at, { text, takesSeveral }] of questions.entries()) {
    const given = answers[at]?.filter((answer) => answer.trim()).length ?? 0
    if (given === 0) throw refuse(`has no answer to ${JSON.stringify(text)}`, usage)
    if (given > 1 && !takesSeveral)
      throw refuse(`takes one answer to ${JSON.stringify(text)}`, usage)
  }
  return answers
}
