import { outdatedNotice } from '#proto/upgrade-wording'
import { actionsNow } from '../actions/table.ts'
import type { App } from '../state/app.ts'
import { fieldRows } from './dialog.ts'
import { gap, wrap, type Line } from './line.ts'

/** What there is to say, above the keys that apply now. */
export function footerRows(app: App, width: number): Line[] {
  const { message, live, filter, focus } = app
  const trouble = live.trouble && `${live.trouble} Reconnecting; this is the last that it said.`
  const filtering = focus === 'filter' || filter.value !== ''
  return [
    ...(trouble ? wrap(trouble, width, ['attention', 'bold'], ' ') : []),
    ...outdatedRows(app, width),
    ...(message ? wrap(message.text, width, [message.tone], ' ').slice(0, 3) : []),
    ...(filtering
      ? fieldRows(filter, focus === 'filter', { width: width - 9, height: 1 }).map((row): Line => [
          [' Filter: ', 'quiet'],
          ...row,
        ])
      : []),
    keyRow(app, width),
  ]
}

function outdatedRows(app: App, width: number): Line[] {
  const notices = app.outdated.processes.map(outdatedNotice)
  if (notices.length === 0) return []
  if (app.can('upgrade')) notices.push('Press O to replace now.')
  return wrap(notices.join(' '), width, ['attention'], ' ')
}

function keyRow(app: App, width: number): Line {
  const hints = actionsNow(app)
    .filter(({ short, blockedBy }) => short && !blockedBy(app))
    .map(({ keys: [key = ''], short = '' }) => ({ key, short }))
  const last = hints.filter(({ key }) => key === '?' || key === 'q')
  const lengthOf = (some: typeof hints) =>
    some.reduce((sum, { key, short }) => sum + key.length + short.length + 3, 0)
  const first = hints.filter((hint) => !last.includes(hint))
  while (first.length > 0 && lengthOf(first) + lengthOf(last) > width) first.pop()
  const spans = (some: typeof hints) =>
    some.flatMap(({ key, short }): Line => [
      [` ${key}`, 'accent', 'bold'],
      [` ${short} `, 'quiet'],
    ])
  return [...spans(first), gap, ...spans(last)]
}
