import { join } from 'node:path'
import type { LimitName } from '#proto'
import { ColonyError } from '#proto/errors'
import { readOrEmpty, type Environment } from '../system/index.ts'
import { Cgroup, ownPlace, removeCgroup } from './cgroup.ts'
import { controllers } from './rules/controls.ts'
import { refusal } from './rules/refusal.ts'
import { delegatedScope } from './scope.ts'

const none = { memoryBytes: null, cpus: null, processes: null }
const samples = {
  memory: { ...none, memoryBytes: 2 ** 26 },
  cpus: { ...none, cpus: 0.01 },
  processes: { ...none, processes: 1 },
}

/** Why a keeper that was started from here could not enforce a limit, for each such limit. */
export async function surveyLimits(environment: Environment): Promise<ColonyError[]> {
  const hasScope = (await delegatedScope(environment)).length > 0
  const names = Object.keys(samples) as LimitName[]
  const outcomes = await Promise.allSettled(names.map(hasScope ? askSystemd : tryHere))
  return outcomes.flatMap((outcome) =>
    outcome.status === 'rejected' ? [ColonyError.from(outcome.reason)] : [],
  )
}

async function tryHere(limit: LimitName): Promise<void> {
  const cgroup = new Cgroup(`probe-${process.pid}-${limit}`, samples[limit])
  try {
    cgroup.make()
  } finally {
    await Promise.all(cgroup.dirs.map(removeCgroup))
  }
}

/** A scope can have the controllers that its manager has. */
async function askSystemd(limit: LimitName): Promise<void> {
  const uid = process.getuid?.() ?? 0
  const manager = uid === 0 ? '' : `user.slice/user-${uid}.slice/user@${uid}.service`
  const dir = join('/sys/fs/cgroup', manager)
  if (ownPlace(controllers[limit])?.version !== 2) return tryHere(limit)
  const delegated = readOrEmpty(join(dir, 'cgroup.controllers')).split(/\s/)
  if (!delegated.includes(controllers[limit]))
    throw refusal(limit, { version: 2, dir }, { code: 'ENOENT' })
}
