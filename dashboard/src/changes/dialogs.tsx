import { Show } from 'solid-js'
import type { Colony, MergeStrategy } from '#proto'
import { ColonyError } from '#proto/errors'
import { counted } from '#proto/wording'
import { call } from '../daemon/api.ts'
import { can } from '../daemon/me.ts'
import { FormDialog, type FieldReader } from '../ui/Dialog.tsx'
import { ChangeSize } from '../ui/Status.tsx'
import { attempt, toast } from '../ui/toasts.tsx'

/** By colony id, what was asked of a merge that has not landed, for the next try. */
const lastOptions = new Map<string, { message?: string; strategy?: MergeStrategy }>()

/** It closes at once, since a check can take minutes and the panel shows how it goes. */
export function MergeDialog({ colony, unsent }: { colony: Colony; unsent: number }) {
  const { id, name } = colony
  const last = lastOptions.get(id)
  async function merge(field: FieldReader) {
    const options = {
      message: field('message'),
      strategy: field('strategy') as MergeStrategy | undefined,
    }
    lastOptions.set(id, options)
    try {
      const resolve = field('resolve') !== undefined
      const verify = field('skipHooks') === undefined
      const { target, warnings } = await call('merge', { name, ...options, resolve, verify })
      lastOptions.delete(id)
      toast(`Merged ${name} into ${target}.`, { tone: 'success', hint: warnings?.join('\n') })
    } catch (error) {
      if (ColonyError.from(error).code !== 'check_failed') throw error
      toast(`${name} was not merged, because its check failed.`, { tone: 'danger' })
    }
  }
  return (
    <FormDialog
      title={`Merge ${name} into ${colony.target ?? ''}`}
      action="Merge"
      onSubmit={(field) => Promise.resolve(void attempt(() => merge(field)))}
    >
      <p class="row muted">
        {counted(colony.changes.files, 'file')} <ChangeSize {...colony.changes} />
      </p>
      <Show when={unsent > 0}>
        <p class="notice" data-tone="attention">
          The agent has not been sent your {counted(unsent, 'comment')}.
        </p>
      </Show>
      <MessageField value={last?.message} />
      <label class="field">
        Strategy
        <select class="input" name="strategy" value={last?.strategy ?? ''}>
          <option value="">The project's own</option>
          <option value="squash">Squash into one commit</option>
          <option value="rebase">Rebase its commits</option>
          <option value="merge">Make a merge commit</option>
        </select>
      </label>
      <label class="row">
        <input type="checkbox" name="skipHooks" />
        Skip the commit hooks
      </label>
      <label class="row" hidden={!can('prompt')}>
        <input type="checkbox" name="resolve" />
        Hand a conflict or a failed check to the agent
      </label>
    </FormDialog>
  )
}

export function UnmergeDialog({ colony: { name, target } }: { colony: Colony }) {
  async function unmerge() {
    const { target, method, warnings } = await call('unmerge', { name })
    const how = method === 'revert' ? ' with a revert' : ''
    toast(`Took ${name} out of ${target}${how}.`, { tone: 'success', hint: warnings.join('\n') })
  }
  return (
    <FormDialog title={`Unmerge ${name}`} action="Unmerge" onSubmit={unmerge}>
      <p>
        Its last merge is taken out of {target}, by a revert if others have built on it. The work
        stays in the colony.
      </p>
    </FormDialog>
  )
}

export function PushDialog({ colony: { name } }: { colony: Colony }) {
  async function push(field: FieldReader) {
    const { remote, branch, isUpToDate, pullRequest, warnings } = await call('push', {
      name,
      remote: field('remote'),
      branch: field('branch'),
      message: field('message'),
      pr: field('pr') !== undefined,
    })
    const place = `${remote}/${branch}`
    toast(isUpToDate ? `${place} already has all the work.` : `Pushed ${name} to ${place}.`, {
      tone: 'success',
      hint: [...(pullRequest ? [`Pull request: ${pullRequest}`] : []), ...warnings].join('\n'),
    })
  }
  return (
    <FormDialog title={`Push ${name}`} action="Push" onSubmit={push}>
      <MessageField />
      <label class="field">
        Remote
        <input class="input" name="remote" placeholder="As last time, or as git push would" />
      </label>
      <label class="field">
        Branch
        <input class="input" name="branch" placeholder={`As last time, or colony/${name}`} />
      </label>
      <label class="row">
        <input type="checkbox" name="pr" />
        Open a pull request with gh
      </label>
    </FormDialog>
  )
}

function MessageField({ value = '' }: { value?: string }) {
  return (
    <label class="field">
      Commit message
      <textarea
        class="input"
        name="message"
        rows="3"
        placeholder="The agent's task"
        value={value}
        autofocus
      />
    </label>
  )
}
