import { z } from 'zod'
import { StateMessage } from '../state-message.ts'
import { OutdatedProcess, ReplaceableProcess } from '../upgrades.ts'
import { count, flag, nothing, type OperationSpecs } from './spec.ts'

export const Status = z.object({
  version: z.string(),
  home: z.string(),
  url: z.string(),
  previewPort: z.number(),
  httpsPort: z.number().optional(),
  dnsPort: z.number(),
  agentSocket: z.string(),
  streamSocket: z.string(),
  colonies: z.number(),
  pids: z.object({
    supervisor: z.number(),
    keeper: z.number().nullable(),
    agentDaemon: z.number().nullable(),
    caddy: z.number().nullable(),
    dnsmasq: z.number().nullable(),
  }),
  outdated: z.array(OutdatedProcess).optional().describe('Only an older supervisor leaves it out.'),
})
export type Status = z.infer<typeof Status>

export const machineOperations = {
  status: {
    summary: "The daemon's ports, sockets and processes",
    route: 'GET /status',
    permission: 'colonies:read',
    input: nothing,
    output: Status,
  },
  upgrade: {
    summary: 'Replace an outdated keeper or agent daemon now, which interrupts colonies',
    route: 'POST /upgrade',
    permission: 'colonies:write',
    input: z.strictObject({
      process: ReplaceableProcess.optional().describe('Without it, all that are outdated.'),
    }),
    output: z.array(OutdatedProcess),
  },
  down: {
    summary: 'Stop every colony and the daemon, keeping all data',
    route: 'POST /down',
    permission: 'colonies:write',
    input: nothing,
    output: z.null(),
  },
  events: {
    summary: 'A snapshot, then numbered events',
    route: 'GET /events',
    permission: 'colonies:read',
    input: z.strictObject({
      after: count.optional(),
      resources: flag.default(false).describe('Also send unnumbered samples of CPU and memory.'),
    }),
    output: StateMessage,
    answer: 'events',
  },
  stream: {
    summary: 'The same as protobuf messages; see colony.proto',
    route: 'GET /stream',
    permission: 'colonies:read',
    input: nothing,
    output: z.never(),
    answer: 'socket',
  },
} as const satisfies OperationSpecs
