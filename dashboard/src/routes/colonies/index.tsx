import { useSearchParams } from '@solidjs/router'
import Boxes from 'lucide-solid/icons/boxes'
import Plus from 'lucide-solid/icons/plus'
import SearchX from 'lucide-solid/icons/search-x'
import { createMemo, createSignal, lazy, Match, Suspense, Switch } from 'solid-js'
import type { Colony } from '#proto'
import { standingOf } from '#proto/standing'
import { ColonyList } from '../../colonies/ColonyList.tsx'
import { SpawnDialog } from '../../colonies/SpawnDialog.tsx'
import { live } from '../../daemon/live.ts'
import { can } from '../../daemon/me.ts'
import { offerActions } from '../../shell/actions.ts'
import { Button } from '../../ui/Button.tsx'
import { openDialog } from '../../ui/Dialog.tsx'
import { Empty, Loading } from '../../ui/states.tsx'
import { Tabs } from '../../ui/Tabs.tsx'

const PreviewWall = lazy(() => import('../../wall/PreviewWall.tsx'))
const RemovedList = lazy(() => import('../../colonies/RemovedList.tsx'))
const TerminalWall = lazy(() => import('../../wall/TerminalWall.tsx'))

const views = { list: 'List', previews: 'Previews', terminals: 'Terminals', removed: 'Removed' }
type View = keyof typeof views

export default function ColoniesPage() {
  const [search, setSearch] = useSearchParams<{ view: View }>()
  const allowed = (Object.keys(views) as View[]).filter((id) => id !== 'terminals' || can('attach'))
  const view = () => allowed.find((id) => id === search.view) ?? 'list'
  const [filter, setFilter] = createSignal('')
  let filterInput: HTMLInputElement | undefined
  const matches = (colony: Colony) => {
    const { name, project, state, agent, brood } = colony
    const text = [name, project, state, agent.name, brood, standingOf(colony).word]
      .join(' ')
      .toLowerCase()
    return filter()
      .toLowerCase()
      .split(/\s+/)
      .every((word) => text.includes(word))
  }
  const colonies = createMemo(() => live.colonies.filter(matches))
  offerActions('Colonies', () => [{ label: 'Filter', keys: '/', run: () => filterInput?.focus() }])
  const spawn = () => openDialog(SpawnDialog)

  return (
    <>
      <header class="page-bar">
        <h1 class="page-title">Colonies</h1>
        <Tabs label="View" ids={allowed} selected={view()} onSelect={(view) => setSearch({ view })}>
          {(id) => views[id]}
        </Tabs>
        <span class="grow" />
        <input
          class="input"
          type="search"
          aria-label="Filter colonies"
          placeholder="Filter"
          ref={(input) => (filterInput = input)}
          onInput={({ target }) => setFilter(target.value)}
          onKeyDown={({ key, currentTarget }) =>
            ['Enter', 'Escape'].includes(key) && currentTarget.blur()
          }
        />
        <Button kind="primary" needs="spawn" aria-label="Spawn" onClick={spawn}>
          <Plus /> <span class="wide-only">Spawn</span>
        </Button>
      </header>
      <Switch fallback={<ColonyList colonies={colonies()} />}>
        <Match when={view() === 'removed'}>
          <Suspense fallback={<Loading />}>
            <RemovedList matches={matches} />
          </Suspense>
        </Match>
        <Match when={live.colonies.length === 0}>
          <Empty icon={<Boxes />} title="No colonies yet">
            <p>
              A colony is a copy of your repository with its own agent, services and live preview.
            </p>
            <Button needs="spawn" onClick={spawn}>
              Spawn the first <kbd>n</kbd>
            </Button>
          </Empty>
        </Match>
        <Match when={colonies().length === 0}>
          <Empty icon={<SearchX />} title="No colony matches">
            <p>The filter looks at names, projects, agents, broods and states.</p>
          </Empty>
        </Match>
        <Match when={view() === 'previews'}>
          <Suspense fallback={<Loading />}>
            <PreviewWall colonies={colonies()} />
          </Suspense>
        </Match>
        <Match when={view() === 'terminals'}>
          <Suspense fallback={<Loading />}>
            <TerminalWall colonies={colonies()} />
          </Suspense>
        </Match>
      </Switch>
    </>
  )
}
