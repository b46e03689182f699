import { A, useLocation, useNavigate } from '@solidjs/router'
import Boxes from 'lucide-solid/icons/boxes'
import ChartColumn from 'lucide-solid/icons/chart-column'
import Inbox from 'lucide-solid/icons/inbox'
import Keyboard from 'lucide-solid/icons/keyboard'
import Lock from 'lucide-solid/icons/lock'
import Search from 'lucide-solid/icons/search'
import SunMoon from 'lucide-solid/icons/sun-moon'
import Users from 'lucide-solid/icons/users'
import Workflow from 'lucide-solid/icons/workflow'
import { createEffect, ErrorBoundary, For, Show, Suspense, type ParentProps } from 'solid-js'
import { roughDuration } from '#proto/wording'
import { SpawnDialog } from '../colonies/SpawnDialog.tsx'
import { connect, connection, live } from '../daemon/live.ts'
import { can, me } from '../daemon/me.ts'
import { inboxCount, watchInbox } from '../inbox/watch.ts'
import { isDark, nowMs, setTheme, theme } from '../ui/browser.ts'
import { Button } from '../ui/Button.tsx'
import { DialogOutlet, openDialog } from '../ui/Dialog.tsx'
import { Empty, Loading, Problem } from '../ui/states.tsx'
import { Toasts } from '../ui/toasts.tsx'
import { accountActions, AccountButton } from './Account.tsx'
import { offerActions, performByKey } from './actions.ts'
import { OutdatedBanner } from './OutdatedBanner.tsx'
import { HelpSheet, Palette } from './Palette.tsx'
import { RecentColonies } from './RecentColonies.tsx'
import { SignIn } from './SignIn.tsx'
import './shell.css'

const pages = [
  { title: 'Colonies', path: '/colonies', keys: 'g c', needs: 'list', Icon: Boxes },
  { title: 'Inbox', path: '/inbox', keys: 'g i', needs: 'inbox', Icon: Inbox },
  { title: 'Broods', path: '/broods', keys: 'g b', needs: 'broods', Icon: Workflow },
  { title: 'Usage', path: '/usage', keys: 'g u', needs: 'usage', Icon: ChartColumn },
  { title: 'Team', path: '/team', keys: 'g t', needs: 'shares', Icon: Users },
] as const

const switchTheme = () => setTheme(isDark() ? 'light' : 'dark')

export function Shell(props: ParentProps) {
  connect()
  watchInbox()
  useKeyboard()
  createEffect(() => {
    document.documentElement.style.colorScheme = theme() === 'system' ? '' : theme()
  })
  const hasState = () => me() && (connection().state === 'live' || live.sequence > 0)
  const location = useLocation()
  const isAllowed = () => can(pages.find(({ path }) => location.pathname.startsWith(path))?.needs)
  const refusal = () => {
    const now = connection()
    return now.state === 'signed_out' ? now.refusal : undefined
  }

  return (
    <Show when={connection().state !== 'signed_out'} fallback={<SignIn refusal={refusal()} />}>
      <div class="shell">
        <Sidebar />
        <main class="fill">
          <ConnectionBanner />
          <OutdatedBanner />
          <ErrorBoundary fallback={(error: unknown) => <Problem error={error} />}>
            <Suspense fallback={<Loading />}>
              <Show when={hasState()} fallback={<Loading />}>
                <Show
                  when={isAllowed()}
                  fallback={<Empty icon={<Lock />} title="Your role does not include this page" />}
                >
                  {props.children}
                </Show>
              </Show>
            </Suspense>
          </ErrorBoundary>
        </main>
      </div>
      <DialogOutlet />
      <Toasts />
    </Show>
  )
}

function useKeyboard(): void {
  const navigate = useNavigate()
  offerActions('Anywhere', () => [
    { label: 'Spawn a colony', keys: 'n', needs: 'spawn', run: () => openDialog(SpawnDialog) },
    ...pages.map(({ title, path, keys, needs }) => ({
      label: `Go to ${title}`,
      keys,
      needs,
      run: () => navigate(path),
    })),
    { label: 'Switch between light and dark', run: switchTheme },
    { label: "Follow the system's theme", run: () => setTheme('system') },
    { label: 'Find a command', keys: 'Ctrl+K', run: () => openDialog(Palette) },
    { label: 'Show shortcuts', keys: '?', run: () => openDialog(HelpSheet) },
    ...accountActions(),
  ])
  document.addEventListener('keydown', (event) => {
    if (event.key === 'k' && (event.ctrlKey || event.metaKey)) {
      event.preventDefault()
      openDialog(Palette)
    } else performByKey(event)
  })
}

function Sidebar() {
  return (
    <nav class="sidebar" aria-label="Main">
      <div class="brand row wide-only">
        <img src="/icon.svg" alt="" width="20" height="20" />
        <span class="grow">Colony</span>
      </div>
      <For each={pages.filter(({ needs }) => can(needs))}>
        {({ title, path, Icon }) => (
          <A class="nav-item" href={path}>
            <Icon />
            <span class="grow">{title}</span>
            <Show when={path === '/inbox' && inboxCount() > 0}>
              <span class="count" data-tone="attention">
                {inboxCount()}
              </span>
            </Show>
          </A>
        )}
      </For>
      <button class="nav-item" onClick={() => openDialog(Palette)}>
        <Search />
        <span class="grow">Find</span>
        <kbd class="wide-only">Ctrl K</kbd>
      </button>
      <RecentColonies />
      <div class="row sidebar-end wide-only">
        <AccountButton />
        <Button kind="ghost" label="Switch between light and dark" onClick={switchTheme}>
          <SunMoon />
        </Button>
        <Button kind="ghost" label="Keyboard shortcuts" onClick={() => openDialog(HelpSheet)}>
          <Keyboard />
        </Button>
      </div>
    </nav>
  )
}

function ConnectionBanner() {
  const lostFor = () => {
    const now = connection()
    return now.state === 'lost' && roughDuration(nowMs() - now.sinceMs)
  }
  return (
    <Show when={lostFor()}>
      {(time) => (
        <p class="notice banner" data-tone="attention">
          <span role="alert">The daemon is unreachable. Reconnecting.</span>{' '}
          <span class="muted">This is how things were {time()} ago.</span>
        </p>
      )}
    </Show>
  )
}
