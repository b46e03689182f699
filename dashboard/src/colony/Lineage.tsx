import GitBranch from 'lucide-solid/icons/git-branch'
import { For, Show } from 'solid-js'
import type { Colony } from '#proto'
import { escaped } from '#proto/wording'
import { live } from '../daemon/live.ts'

/** The colony's branch, what it builds on, and the colonies that build on it. */
export function Lineage({ colony }: { colony: Colony }) {
  const children = () => live.colonies.filter(({ parent }) => parent === colony.name)
  const link = (name: string) => <a href={`/colonies/${name}`}>{name}</a>
  return (
    <nav class="lineage row small muted" aria-label="Stack">
      <GitBranch />
      <code class="truncate">{escaped(colony.branch ?? 'detached HEAD')}</code>
      <Show when={colony.parent}>{(parent) => <span>on {link(parent())}</span>}</Show>
      <Show when={colony.target}>{(target) => <span>into {escaped(target())}</span>}</Show>
      <Show when={children().length > 0}>
        <span>· stacked on it:</span>
        <For each={children()}>{(child) => <>{link(child.name)}</>}</For>
      </Show>
    </nav>
  )
}
