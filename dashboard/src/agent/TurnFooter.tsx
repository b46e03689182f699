import GitFork from 'lucide-solid/icons/git-fork'
import Undo from 'lucide-solid/icons/undo-2'
import { Show } from 'solid-js'
import type { TurnEnd } from '#proto/conversation'
import { ColonyError } from '#proto/errors'
import { obstacles } from '#proto/standing'
import { counted, dollars, duration } from '#proto/wording'
import { ForkDialog } from '../colony/ForkDialog.tsx'
import { call } from '../daemon/api.ts'
import { Button } from '../ui/Button.tsx'
import { openDialog } from '../ui/Dialog.tsx'
import { toast } from '../ui/toasts.tsx'
import type { RowProps } from './row-props.ts'

const outcomes = {
  completed: 'Finished',
  interrupted: 'Interrupted',
  failed: 'Failed',
  cut_off: 'Cut off',
}

export function TurnFooter({ item, colony, transcript }: RowProps<TurnEnd>) {
  const { name } = colony
  const isUndone = () => transcript.current(item).turn.isUndone
  const tookMs = Date.parse(item.at) - Date.parse(item.turn.startedAt)
  const facts = () => [
    isUndone() ? 'Undone' : outcomes[item.outcome],
    // A fork's inherited turns were all copied in one moment.
    tookMs >= 100 && duration(tookMs),
    item.costUsd !== null && dollars(item.costUsd),
  ]

  async function rewind() {
    const checkpoint = await checkpointAfter(name, item)
    const { undo, changedFiles, warnings } = await call('rewind', { name, checkpoint })
    toast(`Rewound ${name}. ${counted(changedFiles, 'file')} changed.`, {
      hint: warnings.join('\n'),
      undo: () => call('rewind', { name, checkpoint: undo }),
    })
  }
  async function fork() {
    const from = await checkpointAfter(name, item)
    openDialog(() => <ForkDialog colony={colony} from={from} />)
  }

  return (
    <div class="turn-footer row">
      <span class="muted small number truncate" title={new Date(item.at).toLocaleString()}>
        {facts().filter(Boolean).join(' · ')}
      </span>
      <Show when={isUndone()}>
        <Button kind="ghost" onClick={() => transcript.toggle(item.turn)}>
          {transcript.isOpen(item.turn) ? 'Hide' : 'Show'}
        </Button>
      </Show>
      <span class="rule grow" />
      <Button
        kind="ghost"
        needs="rewind"
        label="Rewind to here"
        blockedBy={obstacles.rewind(colony)}
        onClick={rewind}
      >
        <Undo />
      </Button>
      <Button
        kind="ghost"
        needs={['fork', 'checkpoints']}
        label="Fork from here"
        blockedBy={obstacles.fork(colony)}
        onClick={fork}
      >
        <GitFork />
      </Button>
    </div>
  )
}

async function checkpointAfter(name: string, end: TurnEnd): Promise<string> {
  const found = (await call('checkpoints', { name })).find(({ entryId }) => entryId === end.id)
  if (found) return found.id
  throw new ColonyError('not_found', `${name} has no checkpoint of this turn.`, {
    hint: 'If the turn came with a fork, the colony that it was forked from has one.',
  })
}
