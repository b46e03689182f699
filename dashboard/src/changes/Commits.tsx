import { Index, Show } from 'solid-js'
import type { Commit } from '#proto'
import { shortId } from '#proto/stacks'
import { counted, escaped } from '#proto/wording'
import { remembered } from '../ui/browser.ts'

/** The colony's own commits, oldest first. */
export function Commits(props: { commits: Commit[] }) {
  const [isOpen, setOpen] = remembered('diff-commits', true)
  return (
    <Show when={props.commits.length > 0}>
      <details
        class="commits"
        open={isOpen()}
        onToggle={({ currentTarget }) => setOpen(currentTarget.open)}
      >
        <summary class="muted">{counted(props.commits.length, 'commit')}</summary>
        <ol aria-label="Commits" tabIndex={0}>
          <Index each={props.commits}>
            {(commit) => (
              <li class="row">
                <code title={`jj change ${commit().changeId}`}>{shortId(commit().changeId)}</code>
                <span class="truncate grow">{escaped(commit().subject)}</span>
                <span class="muted truncate wide-only">{escaped(commit().author)}</span>
                <code class="muted" title={`git commit ${commit().id}`}>
                  {shortId(commit().id)}
                </code>
              </li>
            )}
          </Index>
        </ol>
      </details>
    </Show>
  )
}
