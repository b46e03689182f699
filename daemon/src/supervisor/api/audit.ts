import type { FastifyRequest } from 'fastify'
import { ColonyError } from '#proto/errors'
import { recordAction, recordFailure } from '../access/index.ts'
import type { Daemon } from './daemon.ts'

interface Deed {
  user: string
  via: string
  action: string
  input?: object
  error?: string
}

/** Gives the way to add that it failed. On a full disk, which `gc` has to mend, it only logs. */
export function audit(
  { db }: Pick<Daemon, 'db'>,
  request: FastifyRequest,
  deed: Deed,
): (cause: unknown) => void {
  const unlessFull = <T>(write: () => T) => {
    try {
      return write()
    } catch (error) {
      if (ColonyError.from(error).code !== 'disk_full') throw error
      request.log.warn(
        { user: deed.user, action: deed.action },
        'not in the audit log: the disk is full',
      )
      return undefined
    }
  }
  const id = unlessFull(() =>
    recordAction(db, { ...deed, address: request.peer.address, requestId: request.id }),
  )
  return (cause) => {
    if (id !== undefined) unlessFull(() => recordFailure(db, id, ColonyError.from(cause).code))
  }
}
