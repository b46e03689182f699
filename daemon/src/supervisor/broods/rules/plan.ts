import { Cron } from 'croner'
import { z } from 'zod'

export const scheduleHint = 'Write a cron expression, such as "0 3 * * *".'

export const maxTasks = 1000

const name = z
  .string('Write it in quotes.')
  .regex(/^[a-z0-9]([a-z0-9_-]*[a-z0-9])?$/i, 'Use letters and digits, with hyphens between them.')
  .max(50, 'Use at most 50 characters.')
const text = z
  .string('Write it in quotes.')
  .regex(/^[^\0]*$/, 'Take out the NUL character.')
  .regex(/\S/, 'Give it some text, or leave it out.')
const names = z
  .union([text, z.array(text)], 'Write a name, or a list of names.')
  .transform((value) => [value].flat())
const whole = (min: number, max: number) => {
  const fix = `Write a whole number from ${min} to ${max}.`
  return z.int(fix).min(min, fix).max(max, fix)
}

const TaskPlan = z.strictObject({
  name,
  needs: names.default([]),
  prompt: text.optional(),
  run: text.optional(),
  agent: names.default([]),
  model: text.optional(),
  check: text.optional(),
  retries: whole(0, 100).default(0),
  attempts: whole(1, 20).optional(),
  when: z
    .enum(['success', 'failure', 'always'], 'Use success, failure or always.')
    .default('success'),
  approve: z.boolean('Write true or false.').default(false),
})
export type TaskPlan = z.infer<typeof TaskPlan>

const Heading = z.strictObject(
  {
    name,
    objective: z.string('Write it in quotes.').default(''),
    max_parallel: whole(1, maxTasks).default(4),
    schedule: text
      .refine((schedule) => hasRunAfter(schedule, new Date(0)), scheduleHint)
      .optional(),
    budget_usd: z.number('Write a number of dollars.').positive('Write more than 0.').optional(),
  },
  'Start with [brood] and its name.',
)

/** In the keys of a brood file. */
export const Plan = z.strictObject({
  brood: Heading,
  tasks: z.array(TaskPlan, 'Add a [[tasks]] section.').min(1, 'Add a [[tasks]] section.'),
})
export type Plan = z.infer<typeof Plan>

/** By the length of the path to them. */
export const knownKeys = [Plan, Heading, TaskPlan].map(({ shape }) => Object.keys(shape))

export const attemptsOf = ({ attempts, agent }: TaskPlan): number =>
  attempts ?? Math.max(1, agent.length)

/** In the machine's time zone. */
export function nextRunAfter(schedule: string, at: Date): string | null {
  return new Cron(schedule).nextRun(at)?.toISOString() ?? null
}

export function hasRunAfter(schedule: string, at: Date): boolean {
  try {
    return nextRunAfter(schedule, at) !== null
  } catch {
    return false
  }
}
