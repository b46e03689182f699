// Knows who is calling and what they may do: users, credentials, quotas and the audit log. Start
// at access.ts. redaction/ keeps secrets from read-only users and webhooks. What each role may do
// is in proto's permissions.ts.
export { Access, ownerName, type Caller } from './access.ts'
export { listAudit, recordAction, recordFailure } from './audit.ts'
export type { Credential } from './credentials.ts'
export {
  addUser,
  changePassword,
  changeUser,
  createToken,
  issueLink,
  revokeToken,
  tokenOf,
} from './manage.ts'
export { Quotas } from './quotas.ts'
export { isDelta, redact, redactError, redactStream } from './redaction/redact.ts'
export { stillMatches } from './redaction/rules/search.ts'
export { searchRedacted } from './redaction/search.ts'
export { Secrets } from './redaction/secrets.ts'
export { requirePermission } from './rules/grants.ts'
export { sessionMs, SignIn } from './sign-in.ts'
export { userViewOf } from './users.ts'
