import { createEffect, createSignal, on, onCleanup, Show } from 'solid-js'
import type { OutdatedProcess } from '#proto'
import { outdatedNotice, upgradeEffects } from '#proto/upgrade-wording'
import { call } from '../daemon/api.ts'
import { connection } from '../daemon/live.ts'
import { can } from '../daemon/me.ts'
import { Button } from '../ui/Button.tsx'
import { FormDialog, openDialog } from '../ui/Dialog.tsx'
import { offerActions } from './actions.ts'

const refreshMs = 2000

export function OutdatedBanner() {
  const { outdated, refresh } = followOutdated()
  const replace = () => {
    openDialog(() => (
      <FormDialog
        title="Replace outdated processes?"
        action="Replace"
        onSubmit={() => call('upgrade', {}).then(refresh)}
      >
        <p>{upgradeEffects(outdated())}</p>
      </FormDialog>
    ))
  }
  offerActions('After an upgrade', () =>
    outdated().length > 0
      ? [{ label: 'Replace outdated processes', needs: 'upgrade', run: replace }]
      : [],
  )
  return (
    <Show when={outdated().length > 0}>
      <p class="notice banner" data-tone="attention">
        <span role="status">{outdated().map(outdatedNotice).join(' ')}</span>{' '}
        <Show when={can('upgrade')}>
          <Button onClick={replace}>Replace now</Button>
        </Show>
      </p>
    </Show>
  )
}

/** Only a new supervisor finds any. No event tells of a replacement, so it asks until none is left. */
function followOutdated() {
  const [outdated, setOutdated] = createSignal<OutdatedProcess[]>([])
  let timer: ReturnType<typeof setTimeout> | undefined
  async function refresh(): Promise<void> {
    const status = await call('status', {}).catch(() => undefined)
    if (status) setOutdated(status.outdated ?? [])
    clearTimeout(timer)
    if (outdated().length > 0) timer = setTimeout(() => void refresh(), refreshMs)
  }
  createEffect(
    on(connection, ({ state }) => {
      if (state === 'live') void refresh()
    }),
  )
  onCleanup(() => clearTimeout(timer))
  return { outdated, refresh }
}
