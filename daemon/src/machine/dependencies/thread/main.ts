import { parentPort, workerData } from 'node:worker_threads'
import { capture } from './capture.ts'
import type { Job, Share } from './jobs.ts'
import { mend, plant } from './trees.ts'

const { job, share } = workerData as { job: Job; share: Share }

if (job.type === 'capture') capture(job)
if (job.type === 'plant') plant(job, share)
parentPort?.postMessage(job.type === 'mend' ? mend(job) : [])
