import { ColonyError } from '#proto'
import type { Workspace } from './colony.ts'

/** What has been moved or deleted behind Colony's back. */
export type Loss = 'workspace' | 'store' | 'both'

export function lossError(loss: Loss, { path, store }: Workspace, name: string): ColonyError {
  const [message, wayBack] = {
    workspace: [
      `The workspace of ${name} is gone from ${path}.`,
      'If you moved it, put it back. Else get its commits and checkpoints from the store',
    ],
    store: [
      `The store of ${name} is gone from ${store}.`,
      `If you moved it, put it back. Else make a new one for the files in ${path}`,
    ],
    both: [
      `The workspace and the store of ${name} are gone from ${path} and ${store}.`,
      'If you moved them, put them back. Else its work is lost. To begin again',
    ],
  }[loss] as [string, string]
  return new ColonyError('wrong_state', message, {
    hint: `${wayBack}: colony rescue ${name}`,
    details: { missing: loss, path: loss === 'workspace' ? path : store },
  })
}
