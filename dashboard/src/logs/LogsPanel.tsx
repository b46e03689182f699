import ScrollText from 'lucide-solid/icons/scroll-text'
import SearchX from 'lucide-solid/icons/search-x'
import { createMemo, createSignal, For, Match, Switch } from 'solid-js'
import { counted } from '#proto/wording'
import type { PanelProps } from '../colony/panel-props.ts'
import { offerActions } from '../shell/actions.ts'
import { Empty, Loading } from '../ui/states.tsx'
import { followLog } from './follow.ts'
import { excessOf, readLine, type Line } from './lines.ts'
import { LogList } from './LogList.tsx'
import './logs.css'

export default function LogsPanel(props: PanelProps) {
  const [lines, setLines] = createSignal<Line[]>()
  const [sources, setSources] = createSignal<string[]>([])
  const [source, setSource] = createSignal('')
  const [query, setQuery] = createSignal('')
  const [isDropping, setDropping] = createSignal(false)
  followLog(
    props.colony.name,
    () => props.isVisible,
    (arrived) => {
      setSources((known) => [...new Set([...known, ...arrived.map((line) => line.source)])])
      const all = setLines((before = []) => before.concat(arrived.map(readLine)))
      const excess = excessOf(all)
      if (excess === 0) return
      setDropping(true)
      setLines(all.slice(excess))
      setDropping(false)
    },
  )
  const shown = createMemo(() => {
    const [from, wanted] = [source(), query()]
    return (lines() ?? []).filter(
      (line) => (!from || line.source === from) && line.plain.includes(wanted),
    )
  })
  let search: HTMLInputElement | undefined
  offerActions('Logs', () =>
    props.isVisible ? [{ label: 'Search the log', keys: '/', run: () => search?.focus() }] : [],
  )

  return (
    <>
      <div class="toolbar log-bar">
        <select
          class="input"
          aria-label="Source"
          onChange={({ target }) => setSource(target.value)}
        >
          <option value="">All sources</option>
          <For each={sources()}>{(name) => <option>{name}</option>}</For>
        </select>
        <input
          class="input grow"
          type="search"
          aria-label="Search the log"
          placeholder="Search"
          ref={(input) => (search = input)}
          onInput={({ target }) => setQuery(target.value.toLowerCase())}
        />
        <span class="muted small number">{counted(shown().length, 'line')}</span>
      </div>
      <Switch>
        <Match when={shown().length > 0}>
          <div
            class="fill"
            style={{ '--source-width': `${Math.max(...sources().map((name) => name.length))}ch` }}
          >
            <LogList
              lines={shown()}
              source={source()}
              query={query()}
              isDropping={isDropping()}
              isVisible={props.isVisible}
            />
          </div>
        </Match>
        <Match when={!lines()}>
          <Loading />
        </Match>
        <Match when={lines()?.length}>
          <Empty icon={<SearchX />} title="No line matches" />
        </Match>
        <Match when>
          <Empty icon={<ScrollText />} title="Nothing is logged yet">
            <p>What the set-up and the services print shows here as it comes.</p>
          </Empty>
        </Match>
      </Switch>
    </>
  )
}
