import type { Summary } from '../layout.ts'

/** `dir` is the folder of a set. */
export type Task = CaptureTask | PlantTask | MendTask

export interface CaptureTask {
  type: 'capture'
  dir: string
  from: string
  summary: Omit<Summary, 'files'>
  /** Whether packages' install scripts have yet to run, in each colony. */
  scriptsArePending: boolean
}

export interface PlantTask {
  type: 'plant'
  dir: string
  to: string
  withLinks: boolean
}

export interface MendTask {
  type: 'mend'
  dir: string
  keepIn: string
}

/** The part of a task that one thread does. */
export interface Share {
  index: number
  of: number
}
