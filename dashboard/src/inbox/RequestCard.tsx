import { Show } from 'solid-js'
import type { Request } from '#proto'
import { escaped } from '#proto/wording'
import { Approval } from './Approval.tsx'
import { Card } from './Card.tsx'
import { Questions } from './Questions.tsx'
import type { RequestProps } from './request-props.ts'

export const pathOf = ({ brood, colony }: Request): string =>
  brood ? `/broods/${brood}` : `/colonies/${colony}`

export function RequestCard(props: RequestProps) {
  const { colony, kind, tool, brood, createdAt } = props.request
  const need = brood ? `A task of ${brood} waits to start` : `Wants to use ${escaped(tool)}`
  return (
    <Card
      colony={colony}
      path={props.isInInbox ? pathOf(props.request) : undefined}
      tone="attention"
      word={kind === 'question' ? 'Has a question' : need}
      createdAt={createdAt}
    >
      <Show when={kind === 'question'} fallback={<Approval {...props} />}>
        <Questions {...props} />
      </Show>
    </Card>
  )
}
