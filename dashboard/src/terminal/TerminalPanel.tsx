import Plus from 'lucide-solid/icons/plus'
import SquareTerminal from 'lucide-solid/icons/square-terminal'
import X from 'lucide-solid/icons/x'
import { createMemo, createSignal, For, Show } from 'solid-js'
import type { Terminal } from '#proto'
import { obstacles } from '#proto/standing'
import type { PanelProps } from '../colony/panel-props.ts'
import { call } from '../daemon/api.ts'
import { offerActions } from '../shell/actions.ts'
import { Button } from '../ui/Button.tsx'
import { Empty, Loading } from '../ui/states.tsx'
import { Tabs } from '../ui/Tabs.tsx'
import { attempt } from '../ui/toasts.tsx'
import { openTerminal, pollTerminals } from './terminals.ts'
import { TerminalView } from './TerminalView.tsx'

export default function TerminalPanel(props: PanelProps) {
  const absent = (
    <Empty icon={<SquareTerminal />} title={`${props.colony.name} is ${props.colony.state}`}>
      <p>It has terminals while it runs.</p>
    </Empty>
  )
  return (
    <Show when={!obstacles.shell(props.colony)} fallback={absent}>
      <Terminals {...props} />
    </Show>
  )
}

function Terminals(props: PanelProps) {
  const { name } = props.colony
  const [tabs, setTabs] = createSignal<Terminal[]>([])
  const [chosenId, setChosenId] = createSignal<string>()
  const [isReady, setReady] = createSignal(false)
  const selected = createMemo(() => tabs().find(({ id }) => id === chosenId()) ?? tabs()[0])
  /** These learn of their own end, which a list that was asked for earlier may not know. */
  const viewedIds = new Set<string>()
  const add = (terminals: Terminal[]) =>
    setTabs((all) => [...all, ...terminals.filter(({ id }) => !all.some((tab) => tab.id === id))])
  const drop = (gone: Terminal) => setTabs((all) => all.filter((tab) => tab !== gone))

  const open = async () => {
    const terminal = await openTerminal(name, { new: tabs().length > 0 })
    setChosenId(terminal.id)
    add([terminal])
  }
  const close = async (terminal = selected()) => {
    if (!terminal) return
    // If it has ended, its name may be another's by now.
    const isOpen = (await call('terminals', { name })).some(({ id }) => id === terminal.id)
    if (isOpen) await call('closeTerminal', { name, terminal: terminal.name })
    drop(terminal)
  }
  let isFirstList = true
  pollTerminals(
    name,
    () => props.isVisible,
    (listed) => {
      setTabs((all) =>
        all.filter(({ id }) => viewedIds.has(id) || listed.some((one) => one.id === id)),
      )
      add(listed.filter(({ id }) => !viewedIds.has(id)))
      if (isFirstList) void attempt(() => listed.length > 0 || open()).then(() => setReady(true))
      isFirstList = false
    },
  )
  offerActions('Terminal', () =>
    props.isVisible
      ? [
          { label: 'New terminal', run: open },
          { label: 'Close terminal', run: close },
        ]
      : [],
  )

  const none = (
    <Show when={isReady()} fallback={<Loading />}>
      <Empty icon={<SquareTerminal />} title="No terminal is open">
        <p>A terminal runs in the colony's workspace, and carries on when you leave.</p>
        <Button onClick={open}>Open one</Button>
      </Empty>
    </Show>
  )
  return (
    <Show when={tabs().length > 0} fallback={none}>
      <div class="toolbar terminal-bar">
        <Tabs
          label="Terminals"
          ids={tabs()}
          selected={selected()}
          onSelect={({ id }) => setChosenId(id)}
        >
          {(terminal) => terminal.name}
        </Tabs>
        <Button kind="ghost" label="New terminal" onClick={open}>
          <Plus />
        </Button>
        <span class="grow" />
        <span class="muted small wide-only truncate leave-hint">
          <kbd>Ctrl ]</kbd> leaves the terminal
        </span>
        <Button kind="ghost" label="Close terminal" onClick={() => close()}>
          <X />
        </Button>
      </div>
      <For each={tabs()}>
        {(terminal) => {
          const isVisible = () => props.isVisible && terminal === selected()
          const wasVisible = createMemo(() =>
            (isVisible() ? viewedIds.add(terminal.id) : viewedIds).has(terminal.id),
          )
          return (
            <Show when={wasVisible()}>
              <TerminalView
                colony={name}
                terminal={terminal}
                isVisible={isVisible()}
                onDone={() => drop(terminal)}
              />
            </Show>
          )
        }}
      </For>
    </Show>
  )
}
