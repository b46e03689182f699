import type { App } from '../state/app.ts'
import type { Action } from './action.ts'
import { agentActions, requestActions } from './agent.ts'
import { broodActions } from './broods.ts'
import { changesActions } from './changes.ts'
import { colonyActions } from './colonies.ts'
import { dialogActions } from './dialogs.ts'
import { movingActions } from './moving.ts'
import { reviewActions } from './review.ts'
import { upgradeActions } from './upgrade.ts'

/** Of two actions with one key that both apply, the earlier has it. */
export const actionGroups: Record<string, Action[]> = {
  'In a dialog': dialogActions,
  Requests: requestActions,
  'In the Changes tab': changesActions,
  Agents: agentActions,
  Review: reviewActions,
  Broods: broodActions,
  Colonies: colonyActions,
  'After an upgrade': upgradeActions,
  Moving: movingActions,
}

const actions = Object.values(actionGroups).flat()

export const actionsNow = (app: App): Action[] => actions.filter(({ applies }) => applies(app))

/** `key` is a character, or a name such as `Enter` or `Ctrl+u`. */
export function press(app: App, key: string, isText: boolean): void {
  app.message = undefined
  const action = actionsNow(app).find(({ keys }) => keys.includes(key))
  const obstacle = action?.blockedBy(app)
  if (obstacle) app.say(obstacle, 'attention')
  else if (action) void app.attempt(() => action.run(app))
  else if (isText) fieldOf(app)?.insert(key)
  else fieldOf(app)?.edit(key)
  app.catchUp()
}

export function fieldOf({ dialog, focus, filter }: App) {
  if (dialog?.kind === 'form') return dialog.fields[dialog.index]
  return focus === 'filter' ? filter : undefined
}
