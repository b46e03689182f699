import type { Colony, MergeOutcome } from '#proto'
import { ColonyError } from '#proto/errors'
import { freeName } from '#proto/names'
import { obstacles } from '#proto/standing'
import { age, counted, syncOutcome } from '#proto/wording'
import { wordsOf, type App } from '../state/app.ts'
import { confirmation, form, menu } from '../state/dialog.ts'
import { Field } from '../state/field.ts'
import { actionsOn, theColony } from './action.ts'

export const reviewActions = actionsOn(theColony, [
  {
    keys: ['m'],
    label: 'Merge',
    needs: 'mergeInOrder',
    short: 'merge',
    blockedBy: obstacles.merge,
    run: (colony, app) => merge(colony, app, { verify: true }),
  },
  {
    keys: ['M'],
    label: 'Merge without the commit hooks',
    needs: 'mergeInOrder',
    blockedBy: obstacles.merge,
    run: (colony, app) => merge(colony, app, { verify: false }),
  },
  {
    keys: ['S'],
    label: 'Sync with the target branch',
    needs: 'sync',
    blockedBy: obstacles.sync,
    run: (colony, app) => sync(colony, app, false),
  },
  {
    keys: ['F'],
    label: "Fetch the target's upstream and sync",
    needs: 'sync',
    blockedBy: obstacles.sync,
    run: (colony, app) => sync(colony, app, true),
  },
  {
    keys: ['u'],
    label: 'Rewind to a checkpoint',
    needs: 'rewind',
    blockedBy: obstacles.rewind,
    run: rewind,
  },
  { keys: ['f'], label: 'Fork', needs: 'fork', blockedBy: obstacles.fork, run: fork },
])

function merge({ name, target, changes }: Colony, app: App, { verify }: { verify: boolean }): void {
  const { files, additions, deletions } = changes
  const text = `${counted(files, 'file')} (+${additions} -${deletions}) will land on ${target ?? ''} if the check passes. colony unmerge takes it back.`
  app.dialog = confirmation(
    `Merge ${name}${verify ? '' : ' without the hooks'}?`,
    text,
    async () => {
      app.say(`Merging ${name}…`, 'active')
      sayMerges(await app.client.call('mergeInOrder', { names: [name], verify }), app)
    },
  )
}

export function sayMerges(outcomes: MergeOutcome[], app: App): void {
  const failed = outcomes.find(({ error }) => error)
  if (!failed?.error) {
    const names = outcomes.map(({ colony }) => colony).join(', ')
    const warnings = outcomes.flatMap(({ merge }) => merge?.warnings ?? [])
    sayDone(app, `Merged ${names} into ${outcomes[0]?.merge?.target ?? ''}.`, warnings)
    return
  }
  const { code, message, details } = failed.error
  app.say(wordsOf(ColonyError.fromBody(failed.error)), 'danger')
  if (app.dialog || !app.can('prompt') || !['merge_conflict', 'check_failed'].includes(code)) return
  const { output = [] } = (details ?? {}) as { output?: string[] }
  app.dialog = confirmation(
    'Hand it to the agent?',
    [message, ...output.slice(-8)].join('\n'),
    async () => {
      const name = failed.colony
      if (code === 'check_failed') await app.client.call('mend', { name })
      else await app.client.call('sync', { name, resolve: true })
      app.say(`The agent of ${name} has it.`)
    },
  )
}

async function sync(colony: Colony, app: App, remote: boolean): Promise<void> {
  const { name } = colony
  app.say(`Syncing ${name}…`, 'active')
  const synced = await app.client.call('sync', { name, remote })
  const { conflicts, warnings } = synced
  if (conflicts.length === 0) {
    sayDone(app, syncOutcome(synced), warnings)
    return
  }
  app.say([syncOutcome(synced), ...warnings].join(' '), 'attention')
  if (!app.can('prompt') || obstacles.prompt(colony)) return
  const text = conflicts.map(({ path, description }) => `${path}: ${description}`).join('\n')
  app.dialog ??= confirmation('Hand the conflicts to the agent?', text, async () => {
    app.say(syncOutcome(await app.client.call('sync', { name, resolve: true })))
  })
}

async function rewind({ name }: Colony, app: App): Promise<void> {
  const saved = await app.client.call('checkpoints', { name })
  const places = [
    ...saved
      .map(({ id, label, createdAt }) => ({
        id,
        label: `${age(createdAt).padStart(3)} ago  ${label}`,
      }))
      .reverse(),
    { id: '0', label: 'as it started' },
  ]
  const choices = places.map(({ id, label }) => ({
    label: `${id.padStart(2)}  ${label}`,
    async run() {
      app.say(`Rewinding ${name}…`, 'active')
      const { undo, warnings } = await app.client.call('rewind', { name, checkpoint: id })
      sayDone(app, `Rewound ${name} to ${id}. Checkpoint ${undo} undoes that.`, warnings)
    },
  }))
  app.dialog = menu(
    `Rewind ${name}`,
    choices,
    'Later edits and turns are put aside in a new checkpoint.',
  )
}

function fork({ name }: Colony, app: App): void {
  const isTaken = (taken: string) =>
    app.live.state?.colonies.some((one) => one.name === taken) ?? false
  const prompt = new Field('Prompt', { isLong: true, placeholder: 'What should it try? Optional.' })
  const newName = new Field('Name', { value: freeName(name, isTaken) })
  const from = new Field('Checkpoint', { placeholder: 'The present state' })
  app.dialog = form(
    `Fork ${name}`,
    [...(app.can('prompt') ? [prompt] : []), newName, from],
    async () => {
      const options = {
        newName: newName.value.trim(),
        prompt: prompt.value.trim() || undefined,
        from: from.value.trim() || undefined,
      }
      await app.goToMade('Colonies', app.client.call('fork', { name, ...options }))
    },
  )
}

function sayDone(app: App, text: string, warnings: string[]): void {
  app.say([text, ...warnings].join(' '), warnings.length > 0 ? 'attention' : 'success')
}
