/** Every failure that a client can meet, with the HTTP status that carries it. */
export const errorStatuses = {
  invalid_request: 400,
  unauthorized: 401,
  forbidden: 403,
  quota_exceeded: 403,
  not_found: 404,
  name_in_use: 409,
  port_in_use: 409,
  wrong_state: 409,
  merge_conflict: 409,
  check_failed: 409,
  checkout_dirty: 409,
  nothing_to_merge: 409,
  invalid_config: 422,
  not_a_repository: 422,
  empty_repository: 422,
  unknown_revision: 422,
  key_reused: 422,
  unsupported: 422,
  agent_not_installed: 422,
  rate_limited: 429,
  command_failed: 500,
  internal: 500,
  tool_missing: 503,
  unavailable: 503,
  timeout: 504,
  disk_full: 507,
} as const

export type ErrorCode = keyof typeof errorStatuses

export interface ErrorBody {
  code: ErrorCode
  message: string
  hint: string | null
  details: unknown
}

/** A failure with a cause that the user can understand, and a next step kept apart in `hint`. */
export class ColonyError extends Error {
  override readonly name = 'ColonyError'
  readonly code: ErrorCode
  readonly hint: string | null
  readonly details: unknown

  constructor(
    code: ErrorCode,
    message: string,
    options: { hint?: string | null; details?: unknown; cause?: unknown } = {},
  ) {
    super(message, { cause: options.cause })
    this.code = code
    this.hint = options.hint ?? null
    this.details = options.details ?? null
  }

  static fromBody({ code, message, hint, details }: ErrorBody): ColonyError {
    return new ColonyError(code, message, { hint, details })
  }

  static from(cause: unknown): ColonyError {
    if (cause instanceof ColonyError) return cause
    const message = cause instanceof Error ? cause.message : String(cause)
    if (
      /ENOSPC|EDQUOT|No space left on device|Disk quota exceeded|disk is full|Out of diskspace/.test(
        message,
      )
    ) {
      return new ColonyError('disk_full', 'The disk is full.', {
        hint: 'Free some space, then try again.',
        details: message,
        cause,
      })
    }
    if (/^(database disk image is malformed|file is not a database)$/.test(message)) {
      return new ColonyError('wrong_state', 'colony.db or agents.db in $COLONY_HOME is damaged.', {
        hint: "Replace it and keep every colony's work with: colony rebuild",
        details: message,
        cause,
      })
    }
    return new ColonyError('internal', message, {
      hint: 'The files in $COLONY_HOME/logs say more.',
      cause,
    })
  }

  toJSON(): ErrorBody {
    return { code: this.code, message: this.message, hint: this.hint, details: this.details }
  }
}
