import type { Colony } from '#proto'
import type { Item } from '#proto/conversation'
import type { Transcript } from './transcript.ts'

export interface RowProps<Shown = Item> {
  item: Shown
  colony: Colony
  transcript: Transcript
}
