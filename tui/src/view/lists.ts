import type { Brood, ChangeCounts, Colony } from '#proto'
import { standingOfBrood } from '#proto/brood-standing'
import { standingOf } from '#proto/standing'
import { age } from '#proto/wording'
import type { App, Pane, Waiting } from '../state/app.ts'
import type { Selection } from '../state/selection.ts'
import { gap, glyphs, windowAround, type Line } from './line.ts'

/** Deeper levels of a stack are not indented further, so that names stay readable. */
const maxIndent = 5

const emptiness: Record<Pane, string> = {
  Colonies: 'None yet.',
  Inbox: 'Nobody needs you.',
  Broods: 'None yet.',
}

export function listRows(app: App, pane: Pane, width: number, height: number): Line[] {
  const rows = <Item extends { id: string }>(
    { items, index }: Selection<Item>,
    rowOf: (item: Item) => Line,
  ) => {
    const top = windowAround(index, items.length, height)
    return items.slice(top, top + height).map((item, at): Line => {
      const isSelected = pane === app.pane && top + at === index
      return isSelected
        ? [['›', 'accent', 'bold'], ...highlight(rowOf(item))]
        : [' ', ...rowOf(item)]
    })
  }
  if (app.lists[pane].items.length === 0) {
    const text = !app.live.state
      ? 'Connecting…'
      : app.filter.value
        ? 'Nothing matches.'
        : emptiness[pane] + (pane === 'Colonies' && app.can('spawn') ? ' n spawns one.' : '')
    return [[[` ${text}`, 'quiet']]]
  }
  if (pane === 'Colonies')
    return rows(app.lists.Colonies, (colony) =>
      colonyRow(colony, app.depths.get(colony) ?? 0, width),
    )
  return pane === 'Inbox' ? rows(app.lists.Inbox, waitingRow) : rows(app.lists.Broods, broodRow)
}

/** Names are the rows' only plain spans. */
const highlight = (row: Line): Line =>
  row.map((span) => (typeof span === 'string' ? [span, 'bold'] : span))

function colonyRow(colony: Colony, depth: number, width: number): Line {
  const { word, tone } = standingOf(colony)
  const minutes = age(colony.createdAt).replace(/^\d+s$/, '<1m')
  const size = sizeOf(colony.changes)
  const sizeWidth = size.reduce((sum, span) => sum + span[0].length, 0)
  const more: Line =
    width < 40
      ? []
      : [[minutes.padStart(4), 'quiet'], [' '.repeat(Math.max(1, 10 - sizeWidth))], ...size]
  const conflict: Line = colony.conflicts.length > 0 ? [[' ≠', 'attention']] : []
  return [
    [`${glyphs[tone]} `, tone],
    [depth > 0 ? `${' '.repeat(Math.min(depth, maxIndent) - 1)}└ ` : '', 'quiet'],
    colony.name,
    ...conflict,
    gap,
    [` ${word}`.padEnd(width < 40 ? 0 : 10), tone],
    ...more,
    [' '],
  ]
}

export function sizeOf({ files, additions, deletions }: ChangeCounts): Line {
  return files === 0
    ? []
    : [
        [`+${additions}`, 'success'],
        [` -${deletions}`, 'danger'],
      ]
}

function waitingRow({ colony, request }: Waiting): Line {
  if (!request) return [[`${glyphs.success} `, 'success'], colony, [' turn ended', 'quiet']]
  return [
    [`${glyphs.attention} `, 'attention'],
    colony,
    [` ${request.summary || request.tool}`, 'quiet'],
  ]
}

function broodRow(brood: Brood): Line {
  const { name, tasks } = brood
  const { word, tone } = standingOfBrood(brood)
  const done = tasks.filter((task) => task.state === 'succeeded').length
  return [
    [`${glyphs[tone]} `, tone],
    name,
    gap,
    [` ${word === 'running' ? `${done}/${tasks.length}` : word} `, tone],
  ]
}
