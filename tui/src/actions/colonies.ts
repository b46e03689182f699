import { resolve } from 'node:path'
import type { Colony } from '#proto'
import { ColonyError } from '#proto/errors'
import { freeName } from '#proto/names'
import { isAtWork, obstacles } from '#proto/standing'
import { age, counted } from '#proto/wording'
import type { App } from '../state/app.ts'
import { confirmation, form, menu } from '../state/dialog.ts'
import { Field } from '../state/field.ts'
import { actionsOn, isBrowsing, theColony } from './action.ts'
import { repair } from './repair.ts'

export const colonyActions = [
  ...actionsOn(isBrowsing, [
    {
      keys: ['n'],
      label: 'Spawn a colony, or several attempts',
      needs: 'spawn',
      short: 'new',
      run: spawn,
    },
    { keys: ['U'], label: 'Restore a removed colony', needs: 'restore', run: restore },
  ]),
  ...actionsOn(theColony, [
    {
      keys: ['B'],
      label: 'Spawn a colony on its work',
      needs: 'spawn',
      blockedBy: obstacles.fork,
      run: spawnOn,
    },
    {
      keys: ['s'],
      label: 'Its shell; exit or Ctrl+] comes back',
      needs: 'attach',
      short: 'shell',
      blockedBy: obstacles.shell,
      run: ({ name }, { terminal, host }) => terminal?.suspend(() => host.attach(name)),
    },
    {
      keys: ['o'],
      label: 'Open a preview',
      short: 'preview',
      blockedBy: ({ name, services }) =>
        services.some(({ url }) => url) ? undefined : `${name} has no preview.`,
      run: openPreview,
    },
    { keys: ['x'], label: 'Stop', needs: 'stop', blockedBy: obstacles.stop, run: stop },
    {
      keys: ['r'],
      label: 'Start',
      needs: 'start',
      short: 'start',
      blockedBy: obstacles.start,
      run: ({ name }, { client }) => client.call('start', { name }),
    },
    { keys: ['N'], label: 'Rename', needs: 'rename', blockedBy: obstacles.rename, run: rename },
    { keys: ['D'], label: 'Remove', needs: 'remove', run: remove },
    {
      keys: ['L'],
      label: 'Find its lost checkout, workspace or store',
      needs: ['adopt', 'rescue'],
      run: repair,
    },
  ]),
]

export function repositoryField({ host, colony }: App): Field {
  return new Field('Repository', { value: colony?.repo ?? host.cwd })
}

function spawn(_: unknown, app: App): void {
  const { client, host } = app
  const fields = {
    prompt: new Field('Prompt', {
      isLong: true,
      placeholder: 'What should the agent do? Optional.',
    }),
    name: new Field('Name', { placeholder: 'Optional' }),
    repo: repositoryField(app),
    agent: new Field('Agent', { placeholder: "The project's. For attempts: claude,codex" }),
    attempts: new Field('Attempts', { placeholder: '1' }),
  }
  const shown = [
    ...(app.can('prompt') ? [fields.prompt] : []),
    ...[fields.name, fields.repo, fields.agent],
    ...(app.can(['prompt', 'spawnAttempts']) ? [fields.attempts] : []),
  ]
  app.dialog = form('Spawn a colony', shown, async () => {
    const [prompt, name, repo = '.', agent, attempts = '1'] = Object.values(fields).map(
      ({ value }) => value.trim() || undefined,
    )
    const options = { name, repo: resolve(host.cwd, repo) }
    if (attempts === '1') {
      await app.goToMade('Colonies', client.call('spawn', { ...options, prompt, agent }))
      app.tab = 'Agent'
      return
    }
    if (prompt === undefined)
      throw new ColonyError('invalid_request', 'Attempts need a prompt to try.')
    const agents = agent?.split(/[\s,]+/)
    await app.goToMade(
      'Broods',
      client.call('spawnAttempts', {
        ...options,
        prompt,
        agents,
        attempts: Number(attempts),
      }),
    )
  })
}

function spawnOn({ name: on, repo }: Colony, app: App): void {
  const fields = [
    new Field('Prompt', { isLong: true, placeholder: 'What should the agent do? Optional.' }),
    new Field('Name', { placeholder: 'Optional' }),
    new Field('Agent', { placeholder: "The project's" }),
  ]
  const submit = async () => {
    const [prompt, name, agent] = fields.map(({ value }) => value.trim() || undefined)
    await app.goToMade('Colonies', app.client.call('spawn', { repo, on, prompt, name, agent }))
    app.tab = 'Agent'
  }
  const text = `It starts on the work of ${on}, follows it at each sync, and merges after it.`
  app.dialog = form(
    `Spawn a colony on ${on}`,
    fields.slice(app.can('prompt') ? 0 : 1),
    submit,
    text,
  )
}

async function restore(_: unknown, app: App): Promise<void> {
  const removed = await app.client.call('list', { removed: true })
  const choices = removed.toReversed().map((colony) => ({
    label: `${colony.name}  ${colony.project}, removed ${age(colony.removedAt ?? colony.createdAt)} ago`,
    run: () => restoreOne(colony, app),
  }))
  if (choices.length > 0) app.dialog = menu('Restore a colony', choices)
  else app.say('No colony has been removed.', 'attention')
}

async function restoreOne({ id, name }: Colony, app: App): Promise<void> {
  const restoreAs = async (as: string) => {
    app.say(`Restoring ${as}…`, 'active')
    await app.goToMade('Colonies', app.client.call('restore', { name: id, as }))
    app.say(`Restored ${as}.`)
  }
  const present = await app.client.call('list', {})
  const value = freeName(name, (taken) => present.some((colony) => colony.name === taken))
  if (value === name) return restoreAs(name)
  const field = new Field('Name', { value })
  const text = `Another colony is named ${name} now.`
  app.dialog = form(`Restore ${name}`, [field], () => restoreAs(field.value.trim()), text)
}

function rename({ name }: Colony, app: App): void {
  const field = new Field('New name', { value: name })
  app.dialog = form(`Rename ${name}`, [field], async () => {
    const renamed = await app.client.call('rename', { name, newName: field.value.trim() })
    app.say(`Renamed ${name} to ${renamed.name}.`)
  })
}

async function openPreview({ name, services }: Colony, app: App): Promise<void> {
  const choices = services.flatMap(({ name, url }) =>
    url === null
      ? []
      : {
          label: `${name}  ${url}`,
          run: async () =>
            app.say(
              `${(await app.host.open(url)) ? 'Opened' : 'There is no browser here. Open'} ${url}`,
            ),
        },
  )
  if (choices.length === 1) await choices[0]?.run()
  else app.dialog = menu(`Previews of ${name}`, choices)
}

function whatEnds(colony: Colony): string {
  if (colony.state === 'stopped') return ''
  const turn = isAtWork(colony) ? "the agent's turn, " : ''
  return `This ends ${turn}its services and its terminals, and empties its /tmp. `
}

function stop(colony: Colony, app: App): void {
  const { name } = colony
  app.dialog = confirmation(`Stop ${name}?`, `${whatEnds(colony)}Its files stay.`, () =>
    app.client.call('stop', { name }),
  )
}

function remove(colony: Colony, app: App): void {
  const { name, changes } = colony
  const work =
    changes.files > 0
      ? `Its ${counted(changes.files, 'unmerged file')} can be restored until colony gc.`
      : 'It has no unmerged files.'
  app.dialog = confirmation(`Remove ${name}?`, whatEnds(colony) + work, async () => {
    await app.client.call('remove', { name })
    app.focus = 'list'
    app.say(`Removed ${name}. U restores it.`)
  })
}
