/** From here on the kernel picks ports, mostly for test suites and for a tool's own workers. */
const firstEphemeralPort = 32768
const ephemeralDelayMs = 5000
const maxUnasked = 20

interface Sighting {
  /** The undeclared ports that listen now, and for how long each is known to have. */
  agesMs: ReadonlyMap<number, number>
  /** Those that had a preview until now. */
  before: readonly number[]
  /** A port that someone is visiting. */
  asked?: number
}

/** The undeclared ports that get a preview, in order. */
export function choosePorts({ agesMs, before, asked }: Sighting): number[] {
  const listening = [...agesMs.keys()].sort((a, b) => a - b)
  const kept = listening.filter((port) => before.includes(port) || port === asked)
  const newcomers = listening
    .filter((port) => !kept.includes(port))
    .filter((port) => port < firstEphemeralPort || (agesMs.get(port) ?? 0) >= ephemeralDelayMs)
    .slice(0, Math.max(0, maxUnasked - kept.length))
  return [...kept, ...newcomers].sort((a, b) => a - b)
}
