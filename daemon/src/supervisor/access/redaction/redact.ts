import { ColonyError, type Change } from '#proto'
import { censorValue } from './rules/censor.ts'
import type { Secrets } from './secrets.ts'

/** Gives a copy, since others share the original and its encoding. */
export async function redact<Value>(secrets: Secrets, value: Value): Promise<Value> {
  return censorValue(value, await secrets.censor()) as Value
}

export async function redactError(secrets: Secrets, cause: unknown): Promise<ColonyError> {
  const { code, message, ...rest } = await redact(secrets, ColonyError.from(cause).toJSON())
  return new ColonyError(code, message, { ...rest, cause })
}

export async function* redactStream<Item extends object>(
  secrets: Secrets,
  batches: AsyncIterable<Item[]>,
): AsyncIterable<Item[]> {
  try {
    for await (const batch of batches) {
      const whole = batch.filter((item) => !isDelta(item))
      if (whole.length > 0) yield await redact(secrets, whole)
    }
  } catch (error) {
    throw await redactError(secrets, error)
  }
}

/** No piece of a secret can be told from other text, and what a delta says follows whole. */
export function isDelta(item: object): boolean {
  const change = item as Change
  return change.type === 'transcript_grew' && change.entry.event.type === 'delta'
}
