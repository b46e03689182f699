import { once } from 'node:events'
import { availableParallelism } from 'node:os'
import { Worker } from 'node:worker_threads'
import { programPath, SerialQueue } from '../../shared/system/index.ts'
import type { Task, Share } from './thread/tasks.ts'

const filesPerThread = 4000
const maxThreads = Math.min(4, availableParallelism())

/** One task of each type at a time: a burst of spawns would otherwise start threads by the dozen. */
const queues = { capture: new SerialQueue(), plant: new SerialQueue(), mend: new SerialQueue() }

/** Does a task on a tree of files away from the event loop, and gives the paths that it reports. */
export function inThreads(task: Task, files = 1): Promise<string[]> {
  const of = Math.max(1, Math.min(maxThreads, Math.ceil(files / filesPerThread)))
  return queues[task.type].run(async () => {
    const threads = Array.from({ length: of }, (_, index) => start(task, { index, of }))
    // None may still be writing when the caller clears up after a failure.
    await Promise.allSettled(threads)
    return (await Promise.all(threads)).flat()
  })
}

async function start(task: Task, share: Share): Promise<string[]> {
  const thread = new Worker(programPath('tree-thread'), { workerData: { task, share } })
  const [paths] = (await once(thread, 'message')) as [string[]]
  return paths
}
