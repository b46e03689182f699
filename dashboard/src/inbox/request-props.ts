import type { Request } from '#proto'

export interface RequestProps {
  request: Request
  /** The palette's actions are for this request. */
  isChosen: boolean
  /** There it names its colony, and single keys act on it. Beside a composer they would be a trap. */
  isInInbox?: boolean
}
