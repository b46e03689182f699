import { titlesOf, upgradeEffects } from '#proto/upgrade-wording'
import type { App } from '../state/app.ts'
import { confirmation } from '../state/dialog.ts'
import { actionsOn, isBrowsing } from './action.ts'

export const upgradeActions = actionsOn(
  (app) => isBrowsing(app) && app.outdated.processes.length > 0,
  [{ keys: ['O'], label: 'Replace outdated processes', needs: 'upgrade', run: upgrade }],
)

function upgrade(_: unknown, app: App): void {
  const { processes } = app.outdated
  const titles = titlesOf(processes)
  app.dialog = confirmation(`Replace ${titles}?`, upgradeEffects(processes), async () => {
    app.say(`Replacing ${titles}…`, 'active')
    await app.client.call('upgrade', {})
    await app.outdated.refresh()
    app.say(`Replaced ${titles}.`)
  })
}
