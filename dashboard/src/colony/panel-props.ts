import type { Colony } from '#proto'

export interface PanelProps {
  /** A live record. A panel never gets another colony. */
  colony: Colony
  isVisible: boolean
}
