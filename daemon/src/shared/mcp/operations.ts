import { operations, type OperationsThatAnswer, type OperationSpec } from '#proto'
import type { Client } from '#proto/client'
import { lastLines, lineCount } from './log-lines.ts'
import { defineTool, serveTools, type Tool } from './tools.ts'

/** Asked at each call, so that a daemon that has gone since the last is started again. */
type Connect = () => Promise<Client>

/** Serves the user's operations on this process's standard streams. */
export function serveOperations(connect: Connect): Promise<void> {
  const tools = Object.entries<OperationSpec>(operations)
    .filter(([, { answer }]) => answer === undefined || answer === 'page')
    .map(([name, spec]) => toolOf(name, spec, connect))
  return serveTools([...tools, plainLogs(connect)], process.stdin, process.stdout)
}

function toolOf(name: string, spec: OperationSpec, connect: Connect): Tool {
  return defineTool(name, {
    description: spec.summary,
    input: spec.isListing ? spec.input.omit({ cursor: true, limit: true }) : spec.input,
    isReadOnly: spec.permission.endsWith(':read'),
    async run(params, signal) {
      const client = await connect()
      return spec.answer === 'page'
        ? client.page(name as OperationsThatAnswer<'page'>, params as never)
        : client.call(name as OperationsThatAnswer<undefined>, params as never, signal)
    },
  })
}

function plainLogs(connect: Connect): Tool {
  return defineTool('logs', {
    description: "The end of a colony's log",
    input: operations.logs.input.pick({ name: true, service: true }).extend({ lines: lineCount }),
    isReadOnly: true,
    async run({ lines, ...which }, signal) {
      const log = (await connect()).follow('logs', { ...which, follow: false }, signal)
      return lastLines(log, lines)
    },
  })
}
