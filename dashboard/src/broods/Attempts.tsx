import { For, Show } from 'solid-js'
import type { Attempt, Brood, Task } from '#proto'
import { standingOfAttempt } from '#proto/brood-standing'
import { standingOf } from '#proto/standing'
import { counted, dollars } from '#proto/wording'
import { call } from '../daemon/api.ts'
import { live } from '../daemon/live.ts'
import { PreviewTile } from '../preview/PreviewTile.tsx'
import { Button } from '../ui/Button.tsx'
import { ChangeSize, Status } from '../ui/Status.tsx'
import { toast } from '../ui/toasts.tsx'

const colonyOf = (brood: Brood, attempt: Attempt) =>
  live.colonies.find((one) => one.name === attempt.colony && one.brood === brood.name)

/** Side by side, the best first. */
export function Attempts({ brood, task }: { brood: Brood; task: Task }) {
  return (
    <div>
      <p class="muted small">
        {counted(task.attempts.length, 'attempt')}, ranked by check, then size, then cost
      </p>
      <div class="attempts">
        <For each={task.attempts.toSorted((a, b) => (a.rank ?? 0) - (b.rank ?? 0))}>
          {(attempt) => <Card brood={brood} task={task} attempt={attempt} />}
        </For>
      </div>
    </div>
  )
}

function Card({ brood, task, attempt }: { brood: Brood; task: Task; attempt: Attempt }) {
  const colony = () => colonyOf(brood, attempt)
  const name = () => attempt.colony ?? `Attempt ${task.attempts.indexOf(attempt) + 1}`
  const isChosen = () => !task.awaitsPick && task.colony !== null && task.colony === attempt.colony
  const hasOtherAttempts = () =>
    task.attempts.some((other) => other !== attempt && colonyOf(brood, other))
  const standing = () => {
    const own = colony()
    return own?.agent.state === 'needs_input' ? standingOf(own) : standingOfAttempt(attempt, task)
  }
  const costUsd = () => attempt.costUsd ?? colony()?.agent.costUsd ?? null
  async function pick() {
    const { removed } = await call('pick', { name: name() })
    const hint = removed.length > 0 ? `Removed ${removed.join(', ')}, restorably.` : null
    toast(`Picked ${name()}.`, { tone: 'success', hint })
  }

  return (
    <article class="attempt card" aria-label={name()} data-chosen={isChosen()}>
      <div class="row">
        <Show when={attempt.rank}>
          <span class="rank number" title="Rank">
            #{attempt.rank}
          </span>
        </Show>
        <h2 class="truncate">
          <a href={attempt.colony ? `/colonies/${attempt.colony}` : undefined}>{name()}</a>
        </h2>
        <span class="muted small grow truncate">{attempt.agent}</span>
        <Show when={isChosen()}>
          <Status tone="success" word="chosen" />
        </Show>
        <Show when={colony() && (!isChosen() || hasOtherAttempts())}>
          <Button
            needs="pick"
            kind={task.awaitsPick && attempt.rank === 1 ? 'primary' : undefined}
            blockedBy={task.state === 'running' ? 'The attempts are still at work.' : undefined}
            onClick={pick}
          >
            Pick
          </Button>
        </Show>
      </div>
      <div class="attempt-preview">
        <Show
          when={colony()}
          keyed
          fallback={
            <div class="empty">
              <p>{attempt.colony ? 'Removed. Its work is kept.' : 'No colony yet'}</p>
              <Show when={attempt.colony}>
                <Button needs="restore" onClick={() => call('restore', { name: name() })}>
                  Restore
                </Button>
              </Show>
            </div>
          }
        >
          {(own) => (
            // A page without hot reload is loaded again when the work is done.
            <Show when={attempt.phase === 'done'} fallback={<PreviewTile colony={own} />}>
              <PreviewTile colony={own} />
            </Show>
          )}
        </Show>
      </div>
      <div class="row">
        <Status {...standing()} />
        <span class="grow" />
        <Show when={attempt.changes ?? colony()?.changes}>
          {(changes) => (
            <Show when={changes().files === 0} fallback={<ChangeSize {...changes()} />}>
              <span class="muted small">no changes</span>
            </Show>
          )}
        </Show>
        <Show when={task.prompt !== null}>
          <span class="muted small number">
            {costUsd() === null ? 'cost unknown' : dollars(costUsd() ?? 0)}
          </span>
        </Show>
      </div>
      <Show when={attempt.error ?? attempt.result}>
        <p class="attempt-words muted" tabIndex={0}>
          {attempt.error ?? attempt.result}
        </p>
      </Show>
    </article>
  )
}
