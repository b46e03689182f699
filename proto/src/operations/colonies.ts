import { z } from 'zod'
import { Colony } from '../colonies.ts'
import { Resources, ResourceSample } from '../limits.ts'
import {
  absolutePath,
  colony,
  flag,
  listing,
  nothing,
  someText,
  text,
  timeout,
  type OperationSpec,
  type OperationSpecs,
} from './spec.ts'

const lifecycle = (summary: string, route: OperationSpec['route']) =>
  ({ summary, route, permission: 'colonies:write', input: colony, output: Colony }) as const

export const colonyOperations = {
  list: {
    summary: 'All colonies, oldest first',
    route: 'GET /colonies',
    permission: 'colonies:read',
    input: listing.extend({
      removed: flag.optional().describe('List those that can be restored instead.'),
    }),
    output: z.array(Colony.extend({ removedAt: z.string().optional() })),
    isListing: true,
  },
  spawn: {
    summary: 'Make a colony of a repository',
    route: 'POST /colonies',
    permission: 'colonies:write',
    input: z.strictObject({
      name: text.optional(),
      repo: absolutePath,
      on: text
        .optional()
        .describe(
          'A colony whose work it starts on and follows. Its repository then counts in place of `repo`.',
        ),
      from: someText.optional(),
      withChanges: flag.default(false),
      agent: someText.optional(),
      prompt: someText.optional(),
      allowAll: flag.default(false),
      wait: flag.default(false).describe('Answer when the colony is running or has failed.'),
    }),
    output: Colony,
  },
  show: {
    summary: 'One colony',
    route: 'GET /colonies/:name',
    permission: 'colonies:read',
    input: colony,
    output: Colony.extend({
      resources: Resources.nullable().describe('Null while the keeper is away.'),
    }),
  },
  resources: {
    summary: 'The CPU, memory and processes that each colony uses',
    route: 'GET /resources',
    permission: 'colonies:read',
    input: nothing,
    output: ResourceSample,
  },
  start: lifecycle(
    'Start a stopped colony, or try a failed one again',
    'POST /colonies/:name/start',
  ),
  stop: lifecycle("End a colony's processes, keeping its files", 'POST /colonies/:name/stop'),
  restart: lifecycle('Stop a colony and start it again', 'POST /colonies/:name/restart'),
  restartService: {
    ...lifecycle(
      'Restart one service of a colony, and answer when it is ready',
      'POST /colonies/:name/services/:service/restart',
    ),
    input: colony.extend({ service: text }),
  },
  remove: lifecycle('Remove a colony, keeping its work restorable', 'DELETE /colonies/:name'),
  restore: {
    ...lifecycle('Bring a removed colony back, running', 'POST /colonies/:name/restore'),
    input: z.strictObject({
      name: text.describe('Its id, or its name for the last one that was removed under that.'),
      as: text.optional().describe('A new name for it.'),
    }),
  },
  rename: {
    ...lifecycle('Give a colony another name', 'POST /colonies/:name/rename'),
    input: colony.extend({ newName: text }),
  },
  wait: {
    summary: 'Answer when the colony is running, or its agent is idle or needs input',
    route: 'GET /colonies/:name/wait',
    permission: 'colonies:read',
    input: colony.extend({
      for: z.enum(['running', 'idle', 'input']),
      timeout,
    }),
    output: Colony,
  },
} as const satisfies OperationSpecs
