import { useNavigate } from '@solidjs/router'
import CornerDownRight from 'lucide-solid/icons/corner-down-right'
import FolderGit from 'lucide-solid/icons/folder-git-2'
import TriangleAlert from 'lucide-solid/icons/triangle-exclamation-point'
import { createMemo, createSignal, Show } from 'solid-js'
import type { VListHandle } from 'virtua/solid'
import type { Colony } from '#proto'
import { inStackOrder } from '#proto/stacks'
import { standingOf } from '#proto/standing'
import { age, byteSize, dollars } from '#proto/wording'
import { live, resourcesOf } from '../daemon/live.ts'
import { offerActions } from '../shell/actions.ts'
import { nowMs } from '../ui/browser.ts'
import { ChangeSize, Status } from '../ui/Status.tsx'
import { VirtualList } from '../ui/VirtualList.tsx'
import './colonies.css'

/** A repository's path stands for its heading. */
type Item = Colony | string

/** Those who need a person come first, with their stacks. The others keep their places while they work. */
function arrange(colonies: Colony[]): Map<Colony, number> {
  const urgency = (colony: Colony) => {
    const { needsPerson, tone } = standingOf(colony)
    return needsPerson ? ['success', 'danger', 'attention'].indexOf(tone) + 1 : 0
  }
  const sorted = colonies.toReversed().sort((a, b) => urgency(b) - urgency(a))
  return inStackOrder(sorted)
}

export function ColonyList(props: { colonies: Colony[] }) {
  const navigate = useNavigate()
  const depths = createMemo(() => arrange(props.colonies))
  const items = createMemo((): Item[] =>
    [...Map.groupBy(depths().keys(), ({ repo }) => repo)].flatMap(([repo, own]) => [repo, ...own]),
  )
  const [selected, setSelected] = createSignal<Colony>()
  let list: VListHandle | undefined
  const move = (step: number) => {
    const colonies = items().filter((item) => typeof item !== 'string')
    const next = colonies[Math.max(0, colonies.findIndex((one) => one === selected()) + step)]
    if (next) list?.scrollToIndex(items().indexOf(setSelected(next)), { align: 'nearest' })
  }
  offerActions('Colonies', () => [
    { label: 'Next colony', keys: 'j', run: () => move(1) },
    { label: 'Previous colony', keys: 'k', run: () => move(-1) },
    {
      label: 'Open it',
      keys: 'Enter',
      blockedBy: selected() ? undefined : 'Choose a colony with j and k.',
      run: () => navigate(`/colonies/${selected()?.name ?? ''}`),
    },
  ])

  return (
    <div class="colony-list fill">
      <div class="list-row list-head colony-row muted wide-only" aria-hidden="true">
        <span>Name</span>
        <span>State</span>
        <span class="spare">Agent</span>
        <span />
        <span class="end">Changes</span>
        <span class="end">Cost</span>
        <span class="end spare">CPU</span>
        <span class="end spare">Memory</span>
        <span class="end">Age</span>
      </div>
      <VirtualList data={items()} ref={(handle) => (list = handle)} class="scroll" itemSize={40}>
        {(item) =>
          typeof item === 'string' ? (
            <Project repo={item} />
          ) : (
            <Row colony={item} depth={depths().get(item) ?? 0} isSelected={item === selected()} />
          )
        }
      </VirtualList>
    </div>
  )
}

function Project(props: { repo: string }) {
  return (
    <div class="project row">
      <FolderGit class="muted" />
      <h2>{props.repo.split('/').at(-1)}</h2>
      <span class="muted small truncate">{props.repo}</span>
    </div>
  )
}

function Row(props: { colony: Colony; depth: number; isSelected: boolean }) {
  const { colony } = props
  const standing = createMemo(() => standingOf(colony))
  const note = () =>
    live.requests.find((request) => request.colony === colony.name)?.summary ??
    colony.failure?.message ??
    colony.agent.unseen?.summary.replace(/\*\*|`/g, '') ??
    colony.brood
  const conflictsWith = () =>
    colony.conflicts.map((conflict) => conflict.colony ?? colony.target).join(', ')
  return (
    <a
      class="list-row colony-row"
      href={`/colonies/${colony.name}`}
      data-selected={props.isSelected}
    >
      <span class="row stacked" style={{ '--depth': props.depth }}>
        <Show when={props.depth > 0 && colony.parent}>
          {(parent) => <CornerDownRight class="muted" role="img" aria-label={`on ${parent()}:`} />}
        </Show>
        <strong class="truncate">{colony.name}</strong>
      </span>
      <Status {...standing()} />
      <span class="muted truncate spare">{colony.agent.name}</span>
      <span class="row note">
        <span class="muted truncate grow">{note()}</span>
        <Show when={conflictsWith()}>
          <span
            class="status conflicts-with"
            data-tone="attention"
            title={`Conflicts with ${conflictsWith()}`}
          >
            <TriangleAlert /> <span class="truncate">conflicts with {conflictsWith()}</span>
          </span>
        </Show>
      </span>
      <span class="end">
        <ChangeSize {...colony.changes} />
      </span>
      <span class="end muted wide-only">
        {colony.agent.costUsd === null ? '' : dollars(colony.agent.costUsd)}
      </span>
      <Show when={resourcesOf(colony)} fallback={[<span class="spare" />, <span class="spare" />]}>
        {(now) => [
          <span class="end muted spare">{Math.round(now().cpuPercent)}%</span>,
          <span class="end muted spare">{byteSize(now().memoryBytes)}</span>,
        ]}
      </Show>
      <span class="end muted wide-only">{age(colony.createdAt, nowMs())}</span>
    </a>
  )
}
