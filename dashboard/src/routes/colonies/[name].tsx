import { useNavigate, useParams } from '@solidjs/router'
import PackageOpen from 'lucide-solid/icons/package-open'
import { createEffect, Show } from 'solid-js'
import { ColonyHeader } from '../../colony/ColonyHeader.tsx'
import { Lineage } from '../../colony/Lineage.tsx'
import { Panels } from '../../colony/Panels.tsx'
import { Timeline } from '../../colony/Timeline.tsx'
import { call } from '../../daemon/api.ts'
import { live } from '../../daemon/live.ts'
import { Button } from '../../ui/Button.tsx'
import { Empty } from '../../ui/states.tsx'
import '../../colony/colony.css'

export default function ColonyPage() {
  const params = useParams<{ name: string }>()
  const navigate = useNavigate()
  const named = () => live.colonies.find(({ name }) => name === params.name.toLowerCase())
  // The page follows its colony to a new name.
  createEffect((shown?: { id: string; name: string }) => {
    const { name } = params
    const id = shown?.name === name ? shown.id : undefined
    const colony = named() ?? live.colonies.find((one) => one.id === id)
    if (colony && !named())
      navigate(`/colonies/${colony.name}${location.search}`, { replace: true })
    return colony && { id: colony.id, name }
  })
  const missing = (
    <Empty icon={<PackageOpen />} title={`No colony is named ${params.name}`}>
      <p>If it was removed, its work is kept until colony gc.</p>
      <Button needs="restore" onClick={() => call('restore', { name: params.name })}>
        Restore it
      </Button>
    </Empty>
  )
  return (
    <Show when={named()} fallback={missing} keyed>
      {(colony) => (
        <>
          <ColonyHeader colony={colony} />
          <Lineage colony={colony} />
          <Timeline colony={colony} />
          <Panels colony={colony} />
        </>
      )}
    </Show>
  )
}
