import type { Machine, RunOptions } from '../../../e2e/kit/machine.ts'

type Measure = (round: number) => Promise<number>

export async function timeMs(work: () => Promise<unknown>): Promise<number> {
  const startedAtMs = performance.now()
  await work()
  return performance.now() - startedAtMs
}

/** Times a command from within the machine, so that the way in is not counted. */
export async function timeCommandMs(machine: Machine, argv: string[], options?: RunOptions) {
  const script = 'start=${EPOCHREALTIME/.}; "$@" >&2 && echo $((${EPOCHREALTIME/.} - start))'
  return Number(await machine.output(['bash', '-c', script, 'bash', ...argv], options)) / 1000
}

export async function repeat(rounds: number, measure: Measure): Promise<number[]> {
  const samples = []
  for (let round = 0; round < rounds; round++) samples.push(await measure(round))
  return samples
}

/** Takes turns, so that whatever else the machine does falls on both sides alike. */
export async function alternate(
  rounds: number,
  ours: Measure,
  baseline: Measure,
): Promise<[ours: number[], baseline: number[]]> {
  const samples: [number[], number[]] = [[], []]
  for (let round = 0; round < rounds; round++) {
    samples[0].push(await ours(round))
    samples[1].push(await baseline(round))
  }
  return samples
}

export function median(samples: number[]): number {
  const sorted = samples.toSorted((a, b) => a - b)
  const middle = (sorted.length - 1) / 2
  return ((sorted[Math.floor(middle)] ?? NaN) + (sorted[Math.ceil(middle)] ?? NaN)) / 2
}

/** By nearest rank, so the p95 of fewer than 20 samples is the largest of them. */
export function percentile(samples: number[], percent: number): number {
  const rank = Math.ceil((samples.length * percent) / 100)
  return samples.toSorted((a, b) => a - b)[rank - 1] ?? NaN
}
