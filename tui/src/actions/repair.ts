import { resolve } from 'node:path'
import type { Colony } from '#proto'
import type { App } from '../state/app.ts'
import { form, menu } from '../state/dialog.ts'
import { Field } from '../state/field.ts'

export function repair(colony: Colony, app: App): void {
  app.dialog = menu(`What has ${colony.name} lost?`, [
    { label: 'Its checkout has moved: adopt it', run: () => adopt(colony, app) },
    { label: 'Its workspace or store is gone: rescue it', run: () => rescue(colony, app) },
  ])
}

function adopt({ repo: from }: Colony, app: App): void {
  const place = new Field('Now at', { value: app.host.cwd })
  app.dialog = form(`Where is ${from} now?`, [place], async () => {
    const request = { repo: resolve(app.host.cwd, place.value.trim()), from }
    const { repo, warnings } = await app.client.call('adopt', request)
    app.say(
      [`Adopted ${repo}.`, ...warnings].join(' '),
      warnings.length > 0 ? 'attention' : 'success',
    )
  })
}

async function rescue({ name }: Colony, app: App): Promise<void> {
  app.say(`Rescuing ${name}…`, 'active')
  const { outcome } = await app.client.call('rescue', { name })
  app.say(`Rescued ${name}. ${outcome}`, 'attention')
}
