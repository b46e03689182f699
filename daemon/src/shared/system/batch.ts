import { ColonyError } from '#proto'

export interface Batch<Result> {
  results: Result[]
  failures: { name: string; error: ColonyError }[]
}

/** Works on the items one after another, and goes on after one that fails. */
export async function attemptEach<Item extends { name: string }, Result>(
  items: Iterable<Item>,
  work: (item: Item) => Promise<Result>,
): Promise<Batch<Result>> {
  const batch: Batch<Result> = { results: [], failures: [] }
  for (const item of items) {
    try {
      batch.results.push(await work(item))
    } catch (error) {
      batch.failures.push({ name: item.name, error: ColonyError.from(error) })
    }
  }
  return batch
}

/** Throws one error that names each failure, if there was any. `verb` is such as "removed". */
export function requireAll({ results, failures }: Batch<unknown>, verb: string): void {
  const [first] = failures
  if (!first) return
  const lines = failures.map(({ name, error }) => `${name} could not be ${verb}: ${error.message}`)
  if (results.length > 0) lines.push(`The others were ${verb}.`)
  throw new ColonyError(first.error.code, lines.join('\n'), {
    hint: first.error.hint,
    details: { failures: failures.map(({ name, error }) => ({ name, error: error.toJSON() })) },
    cause: first.error,
  })
}
