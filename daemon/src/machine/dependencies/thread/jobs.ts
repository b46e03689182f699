import type { Summary } from '../layout.ts'

/** `dir` is the folder of a set. */
export type Job = CaptureJob | PlantJob | MendJob

export interface CaptureJob {
  type: 'capture'
  dir: string
  from: string
  summary: Omit<Summary, 'files'>
  /** Whether packages' install scripts have yet to run, in each colony. */
  scriptsArePending: boolean
}

export interface PlantJob {
  type: 'plant'
  dir: string
  to: string
  withLinks: boolean
}

export interface MendJob {
  type: 'mend'
  dir: string
  keepIn: string
}

/** The part of a job that one thread does. */
export interface Share {
  index: number
  of: number
}
