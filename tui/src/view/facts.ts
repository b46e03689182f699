import type { Attempt, Brood, Colony, Resources, Task } from '#proto'
import { standingOfAttempt, taskStandings } from '#proto/brood-standing'
import type { Tone } from '#proto/standing'
import { byteSize, dollars, duration, plain, spending } from '#proto/wording'
import { gap, glyphs, wrap, type Line } from './line.ts'
import { sizeOf } from './lists.ts'

const section = (title: string, lines: Line[]): Line[] =>
  lines.length > 0 ? [[[title, 'bold']], ...lines, []] : []
const fact = (label: string, value: string | null | undefined): Line[] =>
  value ? [[[`  ${label.padEnd(10)}`, 'quiet'], value]] : []
const serviceTones: Record<string, Tone> = {
  running: 'success',
  failed: 'danger',
  stopped: 'quiet',
}

export function failureLines({ failure }: Colony, width: number): Line[] {
  if (!failure) return []
  return [
    ...wrap(failure.message, width, ['danger']),
    ...failure.log.flatMap((line) => wrap(plain(line), width, ['quiet'], '  ')),
    ...wrap(failure.hint ?? '', width),
  ]
}

export function serviceLines(colony: Colony, used: Resources | null, width: number): Line[] {
  const { services, timeline, warnings, agent, merge } = colony
  const previews = services.flatMap(({ name, state, url, error }): Line[] => {
    const tone = serviceTones[state] ?? 'active'
    return [
      [[`  ${glyphs[tone]} `, tone], name, [` ${state}`, tone]],
      ...(url ? wrap(url, width, ['accent'], '    ') : []),
      ...(error ? wrap(error, width, ['danger'], '    ') : []),
    ]
  })
  const steps = timeline.slice(-10).map(({ state, at }, index, all): Line => {
    const next = all[index + 1]
    const lasted = next ? duration(Date.parse(next.at) - Date.parse(at)) : ''
    return [
      [`  ${new Date(at).toLocaleTimeString('en-GB')}  `, 'quiet'],
      state.padEnd(14),
      [lasted, 'quiet'],
    ]
  })
  return [
    ...section('Failure', failureLines(colony, width)),
    ...section(
      'Services',
      previews.length > 0
        ? previews
        : [[['  None. A server that you start gets a preview.', 'quiet']]],
    ),
    ...section('Use', [
      ...fact('CPU', used && `${Math.round(used.cpuPercent)}%`),
      ...fact('memory', used && byteSize(used.memoryBytes)),
      ...fact('processes', used && String(used.processes)),
      ...fact('cost', agent.costUsd === null ? null : dollars(agent.costUsd)),
    ]),
    ...section('Timeline', steps),
    ...section(
      'Warnings',
      warnings.flatMap(({ message, hint }) =>
        wrap(`${message} ${hint}`, width, ['attention'], '  '),
      ),
    ),
    ...section('Work', [
      ...fact('project', colony.repo),
      ...fact('branch', colony.branch),
      ...fact('parent', colony.parent),
      ...fact('target', colony.target),
      ...fact(
        'merge',
        merge && [merge.state, merge.error ?? merge.step].filter(Boolean).join(': '),
      ),
      ...fact('workspace', colony.workspace),
    ]),
  ]
}

export function broodLines(brood: Brood, colonies: Colony[], width: number): Line[] {
  const { objective, error, nextRunAt, tasks } = brood
  const spent = spending(brood)
  const taskLines = tasks.flatMap((task): Line[] => {
    const { name, state, needs, attempts, result, error } = task
    const { word, tone } = taskStandings[state]
    return [
      [
        [`${glyphs[tone]} `, tone],
        [name, 'bold'],
        [needs.length > 0 ? ` after ${needs.join(', ')}` : '', 'quiet'],
        gap,
        [` ${word}`, tone],
      ],
      ...((error ?? result)
        ? [[[`  ${plain(error ?? result ?? '')}`, error ? 'danger' : 'quiet']] satisfies Line]
        : []),
      ...(attempts.length > 1
        ? attempts.flatMap((attempt) => attemptLines(attempt, task, colonies))
        : []),
    ]
  })
  return [
    ...(objective ? wrap(objective, width) : []),
    ...(error ? wrap(error, width, ['danger']) : []),
    ...(spent ? wrap(spent, width, ['quiet']) : []),
    ...(nextRunAt
      ? wrap(`Next run: ${new Date(nextRunAt).toLocaleString('en-GB')}`, width, ['quiet'])
      : []),
    [],
    ...taskLines,
  ]
}

function attemptLines(attempt: Attempt, task: Task, colonies: Colony[]): Line[] {
  const { rank, colony, agent, error, changes, costUsd } = attempt
  const outcome = standingOfAttempt(attempt, task).word
  const url = colonies.find(({ name }) => name === colony)?.services.find(({ url }) => url)?.url
  const facts = [agent, outcome, costUsd && dollars(costUsd)].filter(Boolean).join(' · ')
  return [
    [
      `  ${rank ?? '-'}. ${colony ?? ''} `,
      [facts, error ? 'danger' : 'quiet'],
      gap,
      ' ',
      ...(changes ? sizeOf(changes) : []),
    ],
    ...(url ? [[[`     ${url}`, 'accent']] satisfies Line] : []),
  ]
}
