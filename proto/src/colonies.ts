import { z } from 'zod'
import { Agent } from './agents.ts'
import { ChangeCounts, ColonyConflict } from './conflicts.ts'
import { LimitHit, Limits } from './limits.ts'
import { MergeProgress } from './merges.ts'
import { Finding, Warning } from './notices.ts'

export const ColonyState = z.enum([
  'spawning',
  'provisioning',
  'building',
  'running',
  'stopping',
  'stopped',
  'failed',
])
export type ColonyState = z.infer<typeof ColonyState>

export const Service = z.object({
  name: z.string(),
  command: z
    .string()
    .nullable()
    .describe('Null for a preview named in `[ports]`, or found listening.'),
  port: z.number().nullable().describe('Null for a worker.'),
  state: z.enum(['stopped', 'starting', 'running', 'restarting', 'failed']),
  url: z.string().nullable().describe('The preview URL that works with no set-up.'),
  urls: z.array(z.string()),
  env: z.record(z.string(), z.string()),
  restarts: z.number(),
  error: z.string().nullable(),
})
export type Service = z.infer<typeof Service>

export const Forward = z.object({
  port: z.number(),
  hostPort: z.number().describe("On the host's loopback."),
  error: z.string().nullable().describe('Why the last start could not open it.'),
})
export type Forward = z.infer<typeof Forward>

export const Failure = z.object({
  step: z.string(),
  message: z.string(),
  hint: z.string().nullable(),
  log: z.array(z.string()).describe("The end of the step's output."),
})
export type Failure = z.infer<typeof Failure>

export const Colony = z.object({
  id: z.string(),
  name: z.string(),
  project: z.string(),
  owner: z.string().describe('The user who made or restored it, or `owner`.'),
  repo: z.string().describe("The user's checkout, and the workspace's path inside the colony."),
  target: z.string().nullable().describe('The branch that a merge lands on.'),
  branch: z.string().nullable().describe('The branch that its own git is on. Null while detached.'),
  head: z.string().describe('The commit that its own git is on.'),
  parent: z.string().nullable().describe('The colony that it is stacked on.'),
  state: ColonyState,
  failure: Failure.nullable(),
  workspace: z.string().describe("The workspace's path on the host."),
  ip: z.string().nullable(),
  createdAt: z.string(),
  timeline: z.array(z.object({ state: ColonyState, at: z.string() })),
  limits: Limits,
  limitHit: LimitHit.nullable().describe('The limit that it last hit.'),
  isDetected: z.boolean().describe('Whether the project has no colony.toml.'),
  found: z.array(Finding).describe('What was worked out for a project with no colony.toml.'),
  warnings: z.array(Warning),
  services: z.array(Service),
  isPreviewStrict: z.boolean().describe('Whether a frame must deny its previews their origin.'),
  forwards: z.array(Forward),
  merge: MergeProgress.nullable().describe('Its merge that is under way, or else its last.'),
  agent: Agent,
  brood: z.string().nullable().describe('The brood that it works for.'),
  changes: ChangeCounts.describe('The size of its diff.'),
  tree: z.string().nullable().describe('Names the content of its files. Null without changes.'),
  conflicts: z.array(ColonyConflict).describe('The first 20, with the target before all.'),
})
export type Colony = z.infer<typeof Colony>

export const LogLine = z.object({
  sequence: z.number(),
  at: z.string(),
  source: z.string().describe('A service, a set-up step or `colony`.'),
  text: z.string(),
})
export type LogLine = z.infer<typeof LogLine>
