import type { z } from 'zod'
import { ColonyError } from '#proto'
import { quoted, readToml, suggest, type Problem } from '../../shared/config/index.ts'
import { findCycle, withAncestors } from './rules/graph.ts'
import { indexJsonLines } from './rules/json-lines.ts'
import { findPlaceholders, unsafePlaceIn } from './rules/placeholders.ts'
import {
  hasRunAfter,
  knownKeys,
  maxTasks,
  Plan,
  scheduleHint,
  type TaskPlan,
} from './rules/plan.ts'

type Located = Problem & { written?: string }

/** Takes TOML, JSON or an object. One error names every problem, and for a text its line. */
export function readPlan(source: string | object, file: string, now: Date): Plan {
  // Parsing a huge file would hold up the daemon.
  if (typeof source === 'string') requireFewTasks(source.match(/^\s*\[\[\s*tasks\s*\]\]/gm)?.length)
  const { values, lineOf } = readValues(source, file)
  if ('tasks' in values && Array.isArray(values.tasks)) requireFewTasks(values.tasks.length)

  const parsed = Plan.safeParse(values, { reportInput: true })
  const problems = parsed.success
    ? [...checkSchedule(parsed.data.brood.schedule, now), ...checkTasks(parsed.data.tasks)]
    : parsed.error.issues.flatMap(explain)
  if (parsed.success && problems.length === 0) return parsed.data
  const details = problems
    .map(({ path, written, what, fix }) => ({
      file,
      line: lineOf(path, written),
      key: path.join('.'),
      what,
      fix,
    }))
    .sort((a, b) => (a.line ?? 0) - (b.line ?? 0))
  const lines = details.map(({ line, key, what, fix }) => `${file}:${line ?? key}: ${what}. ${fix}`)
  throw new ColonyError('invalid_config', lines.slice(0, 50).join('\n'), {
    hint: 'Nothing was started. Correct the plan, then run it again.',
    details,
  })
}

function readValues(source: string | object, file: string) {
  if (typeof source !== 'string') return { values: source, lineOf: () => null }
  if (!/^\s*\{/.test(source)) return readToml(source, file)
  try {
    return { values: JSON.parse(source.trim()) as object, lineOf: indexJsonLines(source) }
  } catch (cause) {
    const { message } = ColonyError.from(cause)
    throw new ColonyError('invalid_config', `${file} is not valid JSON: ${message}`, {
      hint: 'Correct it, then run it again.',
    })
  }
}

function requireFewTasks(count = 0): void {
  if (count <= maxTasks) return
  throw new ColonyError('invalid_config', `The plan has ${count} tasks, and 1,000 is the most.`, {
    hint: 'Split it into several broods.',
  })
}

function explain(issue: z.core.$ZodIssue): Located[] {
  const path = issue.path.map(String)
  if (issue.code === 'unrecognized_keys') {
    const known = knownKeys[path.length] ?? []
    return issue.keys.map((key) => ({
      path: [...path, key],
      what: `unknown key ${quoted(key)}`,
      fix: suggest(key, known),
    }))
  }
  const key = path.findLast((part) => !/^\d+$/.test(part)) ?? 'the plan'
  const verdict =
    issue.input === undefined
      ? 'is missing'
      : `can't be ${JSON.stringify(issue.input).slice(0, 80)}`
  return [{ path, what: `${key} ${verdict}`, fix: issue.message }]
}

/** A single date is a schedule too, and may have passed. */
function checkSchedule(schedule: string | undefined, now: Date): Located[] {
  if (schedule === undefined || hasRunAfter(schedule, now)) return []
  return [
    {
      path: ['brood', 'schedule'],
      what: `schedule can't be ${JSON.stringify(schedule)}`,
      fix: scheduleHint,
    },
  ]
}

function checkTasks(tasks: TaskPlan[]): Located[] {
  const problems = tasks.flatMap((task, index) =>
    [...checkKeys(task, index, tasks), ...checkPlaceholders(task, tasks)].map((problem) => ({
      ...problem,
      path: ['tasks', String(index), ...problem.path],
    })),
  )
  const cycle = problems.length === 0 ? findCycle(tasks) : undefined
  if (!cycle) return problems
  const path = ['tasks', String(tasks.findIndex(({ name }) => name === cycle[0])), 'needs']
  return [{ path, what: `a cycle: ${cycle.join(' needs ')}`, fix: 'Take out one of those needs.' }]
}

function* checkKeys(task: TaskPlan, index: number, tasks: TaskPlan[]): Iterable<Located> {
  const names = tasks.map(({ name }) => name)
  const problem = (key: string, what: string, fix: string) => ({ path: key.split('.'), what, fix })
  if (names.indexOf(task.name) < index)
    yield problem('name', `two tasks are named ${task.name}`, 'Rename one of them.')
  if ((task.prompt === undefined) === (task.run === undefined))
    yield problem('run', `${task.name} needs either prompt or run`, 'Give it exactly one of them.')
  if (task.run !== undefined && (task.agent.length > 0 || task.model !== undefined))
    yield problem(
      'run',
      `${task.name} is a command, so it has no agent`,
      'Take out agent and model.',
    )
  if (task.when === 'failure' && task.needs.length === 0)
    yield problem('when', `${task.name} needs no task that could fail`, 'Name one in needs.')
  for (const [at, need] of task.needs.entries()) {
    if (names.includes(need)) continue
    yield problem(`needs.${at}`, `unknown task ${quoted(need)}`, suggestTask(need, names))
  }
}

function* checkPlaceholders(task: TaskPlan, tasks: TaskPlan[]): Iterable<Located> {
  const names = tasks.map(({ name }) => name)
  for (const key of ['prompt', 'run', 'check'] as const) {
    const text = task[key] ?? ''
    for (const { written, index, task: name } of findPlaceholders(text)) {
      const problem = (what: string, fix: string) => ({ path: [key], written, what, fix })
      const place = key === 'prompt' ? undefined : unsafePlaceIn(text, index)
      if (name === undefined)
        yield problem(`bad placeholder ${quoted(written)}`, 'Write {{tasks.NAME.result}}.')
      else if (!names.includes(name))
        yield problem(`unknown task ${quoted(name)} in a placeholder`, suggestTask(name, names))
      else if (!withAncestors(tasks, task.needs).has(name))
        yield problem(
          `the placeholder's task ${name} may not have ended by then`,
          `Add it to the needs of ${task.name}.`,
        )
      else if (place)
        yield problem(
          `a placeholder in ${place} would not stay text`,
          `Put it in a variable first: VALUE=${written}`,
        )
    }
  }
}

function suggestTask(name: string, names: string[]): string {
  const fix = suggest(name, names)
  return fix.length < 200 ? fix : 'Use the name of a task in this plan.'
}
