import { parentPort, workerData } from 'node:worker_threads'
import { capture } from './capture.ts'
import type { Task, Share } from './tasks.ts'
import { mend, plant } from './trees.ts'

const { task, share } = workerData as { task: Task; share: Share }

if (task.type === 'capture') capture(task)
if (task.type === 'plant') plant(task, share)
parentPort?.postMessage(task.type === 'mend' ? mend(task) : [])
