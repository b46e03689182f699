import { isReadOnly, operations, type OperationName, type OperationSpec } from '#proto'
import { redact, redactError, redactStream } from '../access/index.ts'
import type { AnyHandler, Call, Daemon } from './daemon.ts'

/** Its answer is a secret that is meant for the caller. */
const exempt: OperationName = 'signInLink'

/** Every handler is wrapped in this. The state stream's sockets redact in stream.ts. */
export function redacting(
  name: OperationName,
  handler: AnyHandler,
  { secrets }: Daemon,
): AnyHandler {
  const { answer }: OperationSpec = operations[name]
  const redacted = async (params: unknown, call: Call) => {
    try {
      const result = await handler(params, call)
      if (answer === 'events') return redactStream(secrets, result as AsyncIterable<object[]>)
      return await redact(secrets, result)
    } catch (error) {
      throw await redactError(secrets, error)
    }
  }
  if (name === exempt || answer === 'socket') return handler
  return (params, call) =>
    call && isReadOnly(call.identity) ? redacted(params, call) : handler(params, call)
}
