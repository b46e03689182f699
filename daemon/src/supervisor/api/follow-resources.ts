import type { Output } from '#proto'
import { sampleResources } from '../colonies/index.ts'
import type { Daemon } from './daemon.ts'

type Batch = Output<'events'>[]

const sampleEveryMs = 1000

/**
 * Mixes samples of CPU and memory into a stream of state. The next is taken only once the client
 * has the last, so a client that stalls or leaves costs nothing.
 */
export async function* withResources(
  { colonies, keeper, now }: Pick<Daemon, 'colonies' | 'keeper' | 'now'>,
  state: AsyncIterable<Batch>,
): AsyncIterable<Batch> {
  const batches = state[Symbol.asyncIterator]()
  // Racing two promises would leak: the slower one keeps every race that it has lost.
  const arrivals: (() => Batch | undefined)[] = []
  let wake: () => void = () => undefined
  let timer: NodeJS.Timeout | undefined
  const arrive = (take: () => Batch | undefined) => {
    arrivals.push(take)
    wake()
  }
  const pullState = () => {
    const next = batches.next()
    next.then(
      (result) => arrive(() => (result.done ? undefined : (pullState(), result.value))),
      (error: unknown) =>
        arrive(() => {
          throw error
        }),
    )
  }
  const pullSample = async () => {
    // While the keeper restarts there is no sample, and the state goes on.
    const sample = await sampleResources(colonies.list(), { keeper, now }).catch(() => undefined)
    arrive(() => {
      timer = setTimeout(() => void pullSample(), sampleEveryMs)
      return sample ? [{ type: 'resources', ...sample }] : []
    })
  }

  pullState()
  timer = setTimeout(() => void pullSample())
  try {
    for (;;) {
      if (arrivals.length === 0) await new Promise<void>((resolve) => (wake = resolve))
      const batch = arrivals.shift()?.()
      if (!batch) return
      if (batch.length > 0) yield batch
    }
  } finally {
    clearTimeout(timer)
    void batches.return?.()
  }
}
