import { closest, distance } from 'fastest-levenshtein'
import { ColonyError } from '#proto/errors'
import { freeName } from '#proto/names'
import type { ColonyRecord } from './record.ts'

export function unknownColony(name: string, names: string[], wasRemoved: boolean): ColonyError {
  const nearest = names.length > 0 ? closest(name, names) : undefined
  const isNear = nearest !== undefined && distance(name, nearest) <= Math.min(3, name.length / 2)
  const guess = isNear ? `The closest name is ${nearest}.` : 'See them all with: colony list'
  return new ColonyError('not_found', `No colony is named ${name}.`, {
    hint: wasRemoved ? `It was removed. Bring it back with: colony restore ${name}` : guess,
  })
}

export function unknownRemoved(nameOrId: string): ColonyError {
  return new ColonyError('not_found', `No removed colony is named ${nameOrId}.`, {
    hint: 'See those that can be restored with: colony list --removed',
  })
}

export function restoredNameInUse(
  { id }: ColonyRecord,
  name: string,
  isTaken: (name: string) => boolean,
): ColonyError {
  return new ColonyError('name_in_use', `A colony named ${name} already exists.`, {
    hint: `Restore it under another name: colony restore ${id} --as ${freeName(name, isTaken)}`,
  })
}
