import { ColonyError } from '#proto/errors'
import { processTitles } from '#proto/upgrade-wording'
import type { ReplaceableProcess } from '#proto'

/** What a process says about itself. */
export interface Release {
  /** The version of its contract. */
  contract: number
  /** Differs whenever its code does. */
  build: string | null
}

/** A process that says nothing about itself has the first version of its contract. */
export const firstRelease: Release = { contract: 1, build: null }

/**
 * A contract only grows. Whoever adds a method or a field raises `version`, and gives the addition
 * that number in `since`.
 */
export interface Contract<Params> {
  process: ReplaceableProcess
  version: number
  since: { [Method in keyof Params]: Since<Params[Method]> }
}

/** The version that brought a method, and those of the fields that came later. */
type Since<Params> = number | { method: number; fields: Partial<Record<FieldOf<Params>, number>> }

/** A field's name, or `outer.inner` for one in an object. */
type FieldOf<Params> = {
  [Key in keyof Params & string]-?: Key | `${Key}.${keyof NonNullable<Params[Key]> & string}`
}[keyof Params & string]

/**
 * Refuses a call that the running process is too old for, since it would ignore a field that it
 * does not know. The process is asked only about calls that the first version lacks.
 */
export async function requireSupport<Params>(
  contract: Contract<Params>,
  call: { method: keyof Params & string; params: object },
  askRelease: () => Promise<Release>,
): Promise<void> {
  const { what, version } = newestPartOf(call, contract.since[call.method])
  if (version === firstRelease.contract) return
  const running = await askRelease()
  if (running.contract >= version) return
  const title = processTitles[contract.process]
  throw new ColonyError(
    'unsupported',
    `This needs a newer ${title}: ${what} came with version ${version} of its contract, and the running one has version ${running.contract}.`,
    { hint: `Replace it with: colony upgrade ${contract.process}` },
  )
}

function newestPartOf(
  { method, params }: { method: string; params: object },
  since: number | { method: number; fields: Partial<Record<string, number>> },
) {
  if (typeof since === 'number') return { what: method, version: since }
  let newest = { what: method, version: since.method }
  for (const [field, version = 0] of Object.entries(since.fields)) {
    if (version > newest.version && isSet(params, field.split('.')))
      newest = { what: `${field} in ${method}`, version }
  }
  return newest
}

function isSet(value: unknown, [key, ...rest]: string[]): boolean {
  if (key === undefined) return value !== undefined
  return typeof value === 'object' && value !== null && isSet(Reflect.get(value, key), rest)
}
