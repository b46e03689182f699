import { useNavigate } from '@solidjs/router'
import type { LucideIcon } from 'lucide-solid'
import GitFork from 'lucide-solid/icons/git-fork'
import Pencil from 'lucide-solid/icons/pencil'
import Layers from 'lucide-solid/icons/layers'
import Play from 'lucide-solid/icons/play'
import RotateCw from 'lucide-solid/icons/rotate-cw'
import Share from 'lucide-solid/icons/share-2'
import Square from 'lucide-solid/icons/square'
import Trash from 'lucide-solid/icons/trash'
import { Index, Show } from 'solid-js'
import { Dynamic } from 'solid-js/web'
import type { Colony } from '#proto'
import { obstacles, standingOf } from '#proto/standing'
import { byteSize } from '#proto/wording'
import { call } from '../daemon/api.ts'
import { resourcesOf } from '../daemon/live.ts'
import { offerActions, type Action } from '../shell/actions.ts'
import { ShareDialog } from '../team/ShareDialog.tsx'
import { Button } from '../ui/Button.tsx'
import { openDialog } from '../ui/Dialog.tsx'
import { Status } from '../ui/Status.tsx'
import { toast } from '../ui/toasts.tsx'
import { ForkDialog } from './ForkDialog.tsx'
import { SpawnOnDialog } from './SpawnOnDialog.tsx'
import { repairActions } from './repairs.tsx'
import { RenameDialog } from './RenameDialog.tsx'

export function ColonyHeader({ colony }: { colony: Colony }) {
  const navigate = useNavigate()
  const { id, name } = colony
  const remove = async () => {
    await call('remove', { name })
    navigate('/colonies')
    toast(`Removed ${name}. Its work is kept.`, { undo: () => call('restore', { name: id }) })
  }
  const fork = () => openDialog(() => <ForkDialog colony={colony} />)
  const share = () => openDialog(() => <ShareDialog name={name} />)
  const actions = (): (Action & { icon: LucideIcon })[] => [
    { label: 'Share', needs: 'share', icon: Share, run: share },
    {
      label: 'Fork',
      keys: 'f',
      needs: 'fork',
      icon: GitFork,
      blockedBy: obstacles.fork(colony),
      run: fork,
    },
    {
      label: 'Rename',
      needs: 'rename',
      icon: Pencil,
      blockedBy: obstacles.rename(colony),
      run: () => openDialog(() => <RenameDialog name={name} />),
    },
    {
      label: 'Spawn on it',
      keys: 'B',
      needs: 'spawn',
      icon: Layers,
      blockedBy: obstacles.fork(colony),
      run: () => openDialog(() => <SpawnOnDialog colony={colony} />),
    },
    { label: 'Restart', needs: 'restart', icon: RotateCw, run: () => call('restart', { name }) },
    obstacles.start(colony)
      ? {
          label: 'Stop',
          needs: 'stop',
          icon: Square,
          blockedBy: obstacles.stop(colony),
          run: () => call('stop', { name }),
        }
      : { label: 'Start', needs: 'start', icon: Play, run: () => call('start', { name }) },
    { label: 'Remove', needs: 'remove', icon: Trash, run: remove },
  ]
  offerActions(name, () => [...actions(), ...repairActions(colony)])

  return (
    <header class="page-bar colony-header">
      <span class="muted wide-only">{colony.project} /</span>
      <h1 class="truncate">{name}</h1>
      <Status {...standingOf(colony)} />
      <Show when={colony.brood}>
        <a class="button wide-only" data-kind="ghost" href={`/broods/${colony.brood ?? ''}`}>
          in {colony.brood}
        </a>
      </Show>
      <span class="grow" />
      <Show when={resourcesOf(colony)}>
        {(used) => (
          <span class="muted small number wide-only">
            {Math.round(used().cpuPercent)}% CPU · {byteSize(used().memoryBytes)}
          </span>
        )}
      </Show>
      <div class="row colony-actions">
        <Index each={actions()}>
          {(action) => (
            <Button
              kind="ghost"
              label={action().label}
              needs={action().needs}
              blockedBy={action().blockedBy}
              onClick={action().run}
            >
              <Dynamic component={action().icon} />
            </Button>
          )}
        </Index>
      </div>
    </header>
  )
}
