import type { Agent, Colony, Forward, Output, Resources, Service } from '#proto'
import { age, dollars, duration, plain } from '#proto/wording'
import { badge } from './badge.ts'
import { conflictCell, conflictRows, renderChanges } from './conflicts.ts'
import { resourceFacts } from './limits.ts'
import { renderMergeProgress } from './merges.ts'
import { paint } from './print.ts'
import { dimLabel, fittedTable, header, table } from './table.ts'
import { indent, oneLine, section } from './text.ts'

const agentBadge = ({ state, isQueued }: Agent) => badge(isQueued ? 'queued' : state)

export function renderList(colonies: Colony[]): string {
  const titles = ['NAME', 'PROJECT', 'STATE', 'AGENT', 'AGE', 'CHANGES', 'CONFLICTS', 'PREVIEW']
  const rows = colonies.map((colony) => {
    const { name, project, state, agent, createdAt, services } = colony
    const broken = services.find((service) => service.state === 'failed')
    const preview = state === 'running' ? services.find(({ url }) => url)?.url : ''
    const trouble = broken ? ` ${paint('red', `(${broken.name} has failed)`)}` : ''
    const standing = [badge(state) + trouble, agentBadge(agent), age(createdAt)]
    const work = [renderChanges(colony), conflictCell(colony)]
    return [name, oneLine(project, 30), ...standing, ...work, preview ?? '']
  })
  return fittedTable([header(titles), ...rows], {
    optional: ['CHANGES', 'CONFLICTS', 'PREVIEW', 'PROJECT', 'AGE'],
  })
}

/** The last that was removed comes last, next to the prompt. */
export function renderRemoved(colonies: Output<'list'>): string {
  const rows = colonies.map((colony) => {
    const { id, name, project, removedAt = colony.createdAt } = colony
    return [id, name, oneLine(project, 30), `${age(removedAt)} ago`, renderChanges(colony)]
  })
  return fittedTable([header(['ID', 'NAME', 'PROJECT', 'REMOVED', 'CHANGES']), ...rows], {
    optional: ['CHANGES', 'PROJECT'],
  })
}

export function renderColony(colony: Colony & { resources?: Resources | null }): string {
  const { name, state, services, failure } = colony
  const facts = [
    ['repository', plain(colony.repo)],
    ['target', plain(colony.target ?? '-')],
    ['branch', plain(colony.branch ?? '-')],
    ...(colony.parent ? [['on', colony.parent]] : []),
    ['workspace', plain(colony.workspace)],
    ['address', colony.ip ?? '-'],
    ['agent', renderAgent(colony.agent)],
    ['changes', renderChanges(colony)],
    ...(colony.owner === 'owner' ? [] : [['owner', colony.owner]]),
    ...(colony.brood ? [['brood', colony.brood]] : []),
    ...(colony.merge ? [['merge', renderMergeProgress(colony.merge)]] : []),
    ...resourceFacts(colony, colony.resources),
  ]
  return [
    `${paint('bold', name)}  ${badge(state)}\n${indent(table(facts.map(dimLabel)))}`,
    colony.conflicts.length > 0 && section('Conflicts', table(conflictRows(colony))),
    services.length > 0 && section('Services', table(services.map(serviceRow))),
    colony.forwards.length > 0 && section('Forwards', table(colony.forwards.map(forwardRow))),
    section('Timeline', renderTimeline(colony)),
    failure &&
      section(
        'Failure',
        plain(
          [failure.message, indent(failure.log.join('\n')), failure.hint]
            .filter(Boolean)
            .join('\n'),
        ),
      ),
  ]
    .filter(Boolean)
    .join('\n\n')
}

export function renderPreviews({ name, state, services }: Colony): string {
  const headline = `${paint('bold', name)}  ${badge(state)}`
  const previews = services.flatMap(({ name, url }) => (url ? [[name, url]] : []))
  return previews.length > 0 ? `${headline}\n${indent(table(previews))}` : headline
}

function renderAgent(agent: Agent): string {
  const { name, costUsd, error } = agent
  const cost = costUsd === null ? '' : dollars(costUsd)
  return [name, agentBadge(agent), cost, error && oneLine(error, 300)].filter(Boolean).join('  ')
}

function serviceRow({ name, state, urls, restarts, error }: Service): string[] {
  const history = restarts > 0 ? `restarts: ${restarts}` : ''
  return [name, badge(state), [...urls, history, plain(error ?? '')].filter(Boolean).join('  ')]
}

function forwardRow({ port, hostPort, error }: Forward): string[] {
  return [String(port), `127.0.0.1:${hostPort}`, error ? paint('red', plain(error)) : '']
}

function renderTimeline({ timeline }: Colony): string {
  const recent = timeline.slice(-12)
  return table(
    recent.map(({ state, at }, index) => {
      const next = recent[index + 1]
      const lasted = next ? duration(Date.parse(next.at) - Date.parse(at)) : `for ${age(at)}`
      return [paint('dim', new Date(at).toLocaleTimeString('en-GB')), state, lasted]
    }),
  )
}
