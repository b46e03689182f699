import AppWindow from 'lucide-solid/icons/app-window'
import { createMemo, For, Show } from 'solid-js'
import type { PanelProps } from '../colony/panel-props.ts'
import { Empty } from '../ui/states.tsx'
import { Tabs } from '../ui/Tabs.tsx'
import { isBesidePreviews, previewsOf } from './address.ts'
import { Browser } from './Browser.tsx'
import { kept } from './kept.ts'

export default function PreviewPanel(props: PanelProps) {
  // By port, since Solid's store may move one service's fields into another's object.
  const ports = createMemo(() => previewsOf(props.colony).map(({ port }) => port))
  const serviceAt = (port: number) => previewsOf(props.colony).find((one) => one.port === port)
  const [chosen, setChosen] = kept<number | undefined>(`port ${props.colony.id}`, undefined)
  const selected = () => ports().find((port) => port === chosen()) ?? ports()[0]
  const none = (
    <Empty icon={<AppWindow />} title="Nothing to preview">
      <p>
        A service of colony.toml shows here, and so does any server that starts to listen in the
        colony.
      </p>
    </Empty>
  )
  return (
    <Show when={ports().length > 0} fallback={none}>
      <Show when={!isBesidePreviews}>
        <p class="notice banner" data-tone="attention">
          At this address, previews get no cookies or storage. Open the dashboard with: colony
          dashboard
        </p>
      </Show>
      <div class="toolbar service-tabs">
        <Tabs label="Services" ids={ports()} selected={selected()} onSelect={setChosen}>
          {(port) => (
            <>
              {serviceAt(port)?.name} <span class="muted small number">{port}</span>
            </>
          )}
        </Tabs>
      </div>
      <For each={ports()}>
        {(port) => {
          const wasSelected = createMemo((before: boolean) => before || port === selected(), false)
          return (
            <Show when={wasSelected() && serviceAt(port)}>
              {(service) => (
                <Browser
                  colony={props.colony}
                  service={service()}
                  isSelected={port === selected()}
                  isVisible={props.isVisible}
                />
              )}
            </Show>
          )
        }}
      </For>
    </Show>
  )
}
