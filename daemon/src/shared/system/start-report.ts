import type { ErrorBody } from '#proto'

/** What a new supervisor tells the process that started it. */
export type Report =
  | { type: 'ready'; notices: string[] }
  | { type: 'already_running' }
  | { type: 'failed'; error: ErrorBody }
