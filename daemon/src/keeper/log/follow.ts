import type { LogLine } from '#proto'
import type { Channel } from '../../contracts/keeper/index.ts'
import type { LogRing } from './ring.ts'

const maxBacklogBytes = 1024 * 1024
const maxBatchBytes = 64 * 1024

/** About what a line takes, with its number, time and source. */
const bytesOf = (line: LogLine) => line.text.length + 100

/**
 * Sends the lines after `after`, and with `follow` new ones until the reader leaves. A reader that
 * stalls holds a bounded backlog, and later picks up from the ring.
 */
export async function sendLog(
  ring: LogRing,
  channel: Channel,
  { after, follow }: { after: number; follow: boolean },
): Promise<void> {
  if (!follow) return sendInBatches(ring.read(after), channel)

  const caughtUp = () => ({ backlog: [] as LogLine[], backlogBytes: 0, isBehind: false })
  const reader = { ...caughtUp(), isBehind: true, isGone: false, wake: () => {} }
  const stopListening = ring.onAppend((lines) => {
    for (const line of lines) reader.backlogBytes += bytesOf(line)
    reader.isBehind ||= reader.backlogBytes > maxBacklogBytes
    reader.backlog = reader.isBehind ? [] : reader.backlog.concat(lines)
    reader.wake()
  })
  void channel.closed.then(() => {
    reader.isGone = true
    reader.wake()
  })

  let sent = after
  while (!reader.isGone) {
    const lines = reader.isBehind ? ring.read(sent) : reader.backlog
    Object.assign(reader, caughtUp())
    sent = lines.at(-1)?.sequence ?? sent
    if (lines.length > 0) await sendInBatches(lines, channel)
    else await new Promise<void>((resolve) => (reader.wake = resolve))
  }
  stopListening()
}

/** The other side buffers a number of frames, so their size is what bounds its memory. */
async function sendInBatches(lines: LogLine[], channel: Channel): Promise<void> {
  let batch: LogLine[] = []
  let batchBytes = 0
  for (const line of lines) {
    batch.push(line)
    batchBytes += bytesOf(line)
    if (batchBytes < maxBatchBytes && line !== lines.at(-1)) continue
    await channel.sendMessage({ result: batch })
    batch = []
    batchBytes = 0
  }
}
