import type { Session } from '../schema.ts'

const editTools = ['Edit', 'Write', 'MultiEdit']

export const skipped = 'Approved unasked: the session skips permissions.'

/** The comment of an approval that the session's hld settings give, if they give it. */
export function autoApprovalOf(session: Session, tool: string, now: string): string | undefined {
  if (skipsPermissions(session, now)) return skipped
  const isAccepted = session.autoAcceptEdits && editTools.includes(tool)
  return isAccepted ? 'Approved unasked: the session accepts edits.' : undefined
}

export function skipsPermissions({ skipPermissions: skip }: Session, now: string): boolean {
  return skip !== undefined && (!skip.expiresAt || Date.parse(skip.expiresAt) > Date.parse(now))
}
