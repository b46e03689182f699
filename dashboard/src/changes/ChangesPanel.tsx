import Columns from 'lucide-solid/icons/columns-2'
import FileDiff from 'lucide-solid/icons/file-diff'
import GitMerge from 'lucide-solid/icons/git-merge'
import MessageSquare from 'lucide-solid/icons/message-square'
import PanelLeft from 'lucide-solid/icons/panel-left'
import RefreshCw from 'lucide-solid/icons/refresh-cw'
import Upload from 'lucide-solid/icons/upload'
import { createMemo, createSignal, For, Index, Show } from 'solid-js'
import { obstacles } from '#proto/standing'
import { escaped } from '#proto/wording'
import type { PanelProps } from '../colony/panel-props.ts'
import { offerActions, type Action } from '../shell/actions.ts'
import { isPhone, remembered } from '../ui/browser.ts'
import { Button } from '../ui/Button.tsx'
import { openDialog } from '../ui/Dialog.tsx'
import { Empty, Loading, Problem } from '../ui/states.tsx'
import { followChanges } from './changes.ts'
import { createComments } from './comments.ts'
import { CommentComposer, ReviewDialog } from './CommentViews.tsx'
import { Commits } from './Commits.tsx'
import { ConflictNotices } from './ConflictNotices.tsx'
import { MergeDialog, PushDialog, UnmergeDialog } from './dialogs.tsx'
import { DiffView } from './DiffView.tsx'
import { MergeNotice } from './MergeNotice.tsx'
import type { Layout } from './rows.ts'
import { createSyncing } from './sync.ts'
import './changes.css'
import './diff.css'

export default function ChangesPanel(props: PanelProps) {
  const { colony } = props
  const isVisible = () => props.isVisible
  const { changes, commits, turns, turn, setTurn, error, refresh } = followChanges(
    colony,
    isVisible,
  )
  const comments = createComments(colony, isVisible)
  const syncing = createSyncing(colony, refresh)
  const [layout, setLayout] = remembered<Layout>('diff-layout', 'unified')
  const [hasSideTree, setSideTree] = remembered('diff-tree', true)
  const [hasPhoneTree, setPhoneTree] = createSignal(false)
  const hasTree = () => (isPhone() ? hasPhoneTree() : hasSideTree())
  const conflicted = createMemo(() => new Set(colony.conflicts.flatMap(({ paths }) => paths)))

  const toggleTree = () => (isPhone() ? setPhoneTree : setSideTree)(!hasTree())
  const toggleLayout = () => setLayout(layout() === 'split' ? 'unified' : 'split')
  const review = () => openDialog(() => <ReviewDialog comments={comments} />)
  const merge = () =>
    openDialog(() => <MergeDialog colony={colony} unsent={comments.all().length} />)
  const push = () => openDialog(() => <PushDialog colony={colony} />)
  const unmerge = () => openDialog(() => <UnmergeDialog colony={colony} />)
  const noComments = () =>
    comments.all().length === 0 ? 'Click the number of a line to comment on it.' : undefined
  const actions = (): Action[] => [
    {
      label: 'Sync',
      keys: 's',
      needs: 'sync',
      blockedBy: obstacles.sync(colony),
      run: syncing.sync,
    },
    {
      label: "Fetch the target's upstream and sync",
      keys: 'S',
      needs: 'sync',
      blockedBy: obstacles.sync(colony),
      run: syncing.syncRemote,
    },
    { label: 'Merge', keys: 'm', needs: 'merge', blockedBy: obstacles.merge(colony), run: merge },
    { label: 'Send the review', keys: 'R', needs: 'review', blockedBy: noComments(), run: review },
    { label: 'Split or unified diff', keys: 'v', run: toggleLayout },
    { label: 'Show or hide the file tree', run: toggleTree },
    { label: 'Push', needs: 'push', run: push },
    { label: 'Unmerge', needs: 'unmerge', run: unmerge },
  ]
  offerActions('Changes', () => (props.isVisible ? actions() : []))

  const empty = () => (
    <Empty
      icon={<FileDiff />}
      title={changes()?.turn ? 'This turn changed no files' : 'No changes'}
    >
      <p>What is edited in {colony.name} shows up here, ready to review and merge.</p>
    </Empty>
  )
  return (
    <>
      <div class="toolbar changes-toolbar">
        <Button kind="ghost" label="File tree" aria-pressed={hasTree()} onClick={toggleTree}>
          <PanelLeft />
        </Button>
        <Button
          kind="ghost"
          class="wide-only"
          label="Split view"
          aria-pressed={layout() === 'split'}
          onClick={toggleLayout}
        >
          <Columns />
        </Button>
        <select
          class="input truncate"
          aria-label="Turn"
          onChange={({ currentTarget }) =>
            setTurn(turns().find(({ to }) => to === currentTarget.value))
          }
        >
          <option value="">All changes</option>
          <Index each={turns()}>
            {(one, at) => (
              <option value={one().to}>
                Turn {at + 1}: {escaped(one().prompt.slice(0, 60))}
              </option>
            )}
          </Index>
        </select>
        <span class="grow" />
        <Show when={comments.all().length > 0}>
          <Button needs="review" onClick={review}>
            <MessageSquare /> <span class="roomy">Review</span>
            <span class="count">{comments.all().length}</span>
          </Button>
        </Show>
        <Button needs="sync" blockedBy={obstacles.sync(colony)} onClick={syncing.sync}>
          <RefreshCw /> <span class="roomy">Sync</span>
        </Button>
        <Button needs="push" onClick={push}>
          <Upload /> <span class="roomy">Push</span>
        </Button>
        <Button kind="primary" needs="merge" blockedBy={obstacles.merge(colony)} onClick={merge}>
          <GitMerge /> <span class="roomy">Merge</span>
        </Button>
      </div>
      <div class="changes-notices">
        <Show when={colony.merge}>{(last) => <MergeNotice colony={colony} merge={last()} />}</Show>
        <ConflictNotices colony={colony} syncing={syncing} />
        <Show when={turn()?.includes}>
          {(what) => (
            <p class="notice" data-tone="quiet">
              This also shows what the {what()} changed before the turn.
            </p>
          )}
        </Show>
        <For each={changes()?.warnings}>
          {(warning) => (
            <p class="notice" data-tone="attention">
              {escaped(warning)}
            </p>
          )}
        </For>
        <Show when={error()}>
          <div class="row changes-problem">
            <Problem error={error()} />
            <Button onClick={refresh}>Try again</Button>
          </div>
        </Show>
      </div>
      <Commits commits={commits()} />
      <Show when={changes()} fallback={error() ? undefined : <Loading />}>
        {(shown) => (
          <Show
            when={shown().files.length > 0 && (shown().turn?.to ?? 'all')}
            fallback={empty()}
            keyed
          >
            <DiffView
              name={colony.name}
              changes={shown()}
              comments={comments}
              conflicted={conflicted()}
              layout={isPhone() ? 'unified' : layout()}
              hasTree={hasTree()}
              isVisible={props.isVisible}
              onPick={() => setPhoneTree(false)}
            />
          </Show>
        )}
      </Show>
      <Show when={comments.target()}>
        {(target) => <CommentComposer comments={comments} target={target()} />}
      </Show>
    </>
  )
}
