import { randomBytes, randomUUID } from 'node:crypto'
import { ColonyError } from '#proto'
import type { PermissionRule } from '../contracts/agent-daemon/index.ts'
import type { Verdict } from './driver.ts'
import { now, type Journal } from './journal.ts'
import { rulesAllowing } from './rules/allowed-tools.ts'
import { answersTo } from './rules/answers.ts'
import { autoApprovalOf, skipped } from './rules/auto-approval.ts'
import { grantsOf, isCovered, type Grant } from './rules/grants.ts'
import { judge, type ToolCall } from './rules/permissions.ts'
import type { Approval, Session } from './schema.ts'

const withdrawn: Verdict = { allow: false, reason: 'The turn is ending.' }

/** Decides each tool call: by the colony's rules, or else by asking a person. */
export class Approvals {
  readonly #journal: Journal
  readonly #waiting = new Map<string, (verdict: Verdict) => void>()

  constructor(journal: Journal) {
    this.#journal = journal
    // An agent acts on a decision only once that is durable.
    journal.on('commit', (notices) => {
      for (const notice of notices) if (notice.type === 'approval') this.#tell(notice.approval)
    })
  }

  async authorize(sessionId: string, call: ToolCall, withdrawal: AbortSignal): Promise<Verdict> {
    const { records } = this.#journal
    const session = records.session(sessionId)
    if (isEnding(session)) return withdrawn
    const colony = records.colony(session.colonyId)
    const { action, rule } = judge(call, colony)
    if (action === 'deny') return { allow: false, reason: denialBy(rule) }
    // Only now that no rule denies it, since the last rule would win.
    const added = rulesAllowing(call.tool, session.options.allowedTools ?? [])
    const widened = { ...colony, permissions: [...colony.permissions, ...added] }
    const isGranted = (grant: Grant) => records.isGranted(colony.id, grant)
    if (judge(call, widened).action === 'allow' || isCovered(call, widened, isGranted)) {
      return { allow: true }
    }
    const comment = autoApprovalOf(session, call.tool, now())
    if (!comment) return this.ask(sessionId, { call }, withdrawal)
    this.#settle(this.#draft(sessionId, { call }), 'approved', comment)
    return { allow: true }
  }

  /** For an hld client, which then watches the approval itself. Gives its id. */
  create(session: Session, call: ToolCall): string {
    const approval = this.#draft(session.id, { call })
    const { action, rule } = judge(call, this.#journal.records.colony(session.colonyId))
    const comment = autoApprovalOf(session, call.tool, now())
    if (action === 'deny') this.#settle(approval, 'denied', denialBy(rule))
    else if (comment) this.#settle(approval, 'approved', comment)
    else this.#journal.write(() => this.#journal.saveApproval(approval))
    return approval.id
  }

  decide(
    id: string,
    status: 'approved' | 'denied',
    options: { comment?: string; always?: boolean; answers?: string[][] },
  ) {
    const { records } = this.#journal
    const approval = records.approval(id)
    if (approval.status !== 'pending') {
      throw new ColonyError(
        'wrong_state',
        `Request ${id} is already ${approval.answers ? 'answered' : approval.status}.`,
        {
          hint: 'See what waits: colony inbox',
        },
      )
    }
    const answers = status === 'approved' ? answersTo(approval, options) : undefined
    this.#journal.write(() => {
      if (status === 'approved' && options.always && !answers) {
        const { colonyId } = records.session(approval.sessionId)
        for (const grant of grantsOf(approval.call)) records.grant(colonyId, grant)
      }
      this.#close({ ...approval, answers }, status, options.comment)
    })
  }

  /** A question still needs its answer. */
  skipPending(sessionId: string): void {
    for (const approval of this.#journal.records.pendingApprovals(sessionId)) {
      if (!approval.questions) this.#close(approval, 'approved', skipped)
    }
  }

  withdrawAll(sessionId: string): void {
    for (const approval of this.#journal.records.pendingApprovals(sessionId)) {
      this.#close(approval, 'withdrawn')
    }
  }

  /** Puts it to a person, whatever the rules say. */
  ask(
    sessionId: string,
    subject: Pick<Approval, 'call' | 'questions'>,
    withdrawal: AbortSignal,
  ): Promise<Verdict> {
    if (withdrawal.aborted || isEnding(this.#journal.records.session(sessionId)))
      return Promise.resolve(withdrawn)
    const approval = this.#draft(sessionId, subject)
    const { id } = approval
    this.#journal.write(() => this.#journal.saveApproval(approval))

    const verdict = Promise.withResolvers<Verdict>()
    this.#waiting.set(id, verdict.resolve)
    withdrawal.addEventListener('abort', () => {
      try {
        if (this.#waiting.has(id)) this.#close(approval, 'withdrawn')
      } catch (error) {
        verdict.reject(error)
      }
    })
    return verdict.promise
  }

  #draft(sessionId: string, subject: Pick<Approval, 'call' | 'questions'>): Approval {
    const ids = { id: `local-${randomUUID()}`, requestId: this.#freeRequestId(), sessionId }
    return { ...ids, ...subject, status: 'pending', createdAt: now() }
  }

  /** Decided from the start: hld's subscribers hear it open and close, and the inbox never has it. */
  #settle(draft: Approval, status: Approval['status'], comment: string): void {
    const approval = { ...draft, status, comment, respondedAt: now() }
    this.#journal.write(() => {
      this.#journal.records.save('approvals', approval)
      this.#journal.announce({ type: 'approval', approval: draft }, { type: 'approval', approval })
    })
  }

  #close(approval: Approval, status: Approval['status'], comment?: string): void {
    const closed = { ...approval, status, comment, respondedAt: now() }
    this.#journal.write(() => this.#journal.saveApproval(closed))
  }

  #tell({ id, status, comment, answers }: Approval): void {
    if (status === 'pending') return
    const denied: Verdict = {
      allow: false,
      reason: `The user denied this. ${comment ?? ''}`.trim(),
    }
    this.#waiting.get(id)?.(
      { approved: { allow: true as const, answers }, denied, withdrawn }[status],
    )
    this.#waiting.delete(id)
  }

  #freeRequestId(): string {
    const id = randomBytes(3).toString('hex')
    return this.#journal.records.findApproval(id) ? this.#freeRequestId() : id
  }
}

const denialBy = (rule?: PermissionRule) =>
  `A rule in colony.toml denies this: ${rule?.tool} ${JSON.stringify(rule?.pattern)}.`

const isEnding = ({ status, endedAt }: Session) => status === 'interrupting' || Boolean(endedAt)
