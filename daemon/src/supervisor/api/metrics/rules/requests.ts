import type { Metric, Sample } from './format.ts'

const boundsSeconds = [0.005, 0.025, 0.1, 0.5, 2.5, 10, 60, Infinity]

interface Tally {
  byStatus: Map<number, number>
  buckets: number[]
  seconds: number
}

/** Counts the API's requests since the daemon started. */
export class RequestMetrics {
  readonly #tallies = new Map<string, Tally>()

  /** A stream has no `seconds`: how long it stays open is its client's choice. */
  count(operation: string, status: number, seconds?: number): void {
    const tally: Tally = this.#tallies.get(operation) ?? {
      byStatus: new Map(),
      buckets: [],
      seconds: 0,
    }
    this.#tallies.set(operation, tally)
    tally.byStatus.set(status, (tally.byStatus.get(status) ?? 0) + 1)
    if (seconds === undefined) return
    tally.seconds += seconds
    tally.buckets = boundsSeconds.map(
      (bound, at) => (tally.buckets[at] ?? 0) + Number(seconds <= bound),
    )
  }

  metrics(): Metric[] {
    const tallies = [...this.#tallies]
    return [
      {
        name: 'colony_api_requests_total',
        type: 'counter',
        help: 'API requests that have ended.',
        samples: tallies.flatMap(([operation, { byStatus }]) =>
          [...byStatus].map(([status, count]): Sample => [
            count,
            { operation, status: String(status) },
          ]),
        ),
      },
      {
        name: 'colony_api_request_duration_seconds',
        type: 'histogram',
        help: 'How long API requests took, without streams.',
        samples: tallies.flatMap(([operation, tally]) => histogramOf(operation, tally)),
      },
    ]
  }
}

function histogramOf(operation: string, { buckets, seconds }: Tally): Sample[] {
  const count = buckets.at(-1)
  if (count === undefined) return []
  return [
    ...buckets.map((within, at): Sample => {
      const le = String(boundsSeconds[at]).replace('Infinity', '+Inf')
      return [within, { operation, le }, '_bucket']
    }),
    [seconds, { operation }, '_sum'],
    [count, { operation }, '_count'],
  ]
}
