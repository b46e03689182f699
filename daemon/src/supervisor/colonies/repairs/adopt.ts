import { ColonyError, type Output, type Params } from '#proto'
import { newColonyId, type Machine } from '../../../contracts/machine/index.ts'
import { findOrigin, isCheckout } from '../../../shared/git/index.ts'
import { attemptEach, requireAll, type Environment } from '../../../shared/system/index.ts'
import type { Colonies } from '../colonies.ts'
import type { ColonyRecords } from '../records.ts'
import type { ColonyRecord } from '../rules/record.ts'
import { sharesHistory } from './shared-history.ts'

export interface AdoptPorts {
  environment: Environment
  machine: Pick<Machine, 'locate' | 'storeOf' | 'adoptCheckout' | 'pool'>
  records: Pick<ColonyRecords, 'removed' | 'moveRemoved'>
  colonies: Pick<Colonies, 'all' | 'records' | 'start' | 'stop'>
  /** Has all else that names the checkout follow it. */
  followMove(from: string, checkout: string): void
}

/** Has the colonies of a moved checkout follow it. If it is cut short, it can be run again. */
export async function adoptCheckout(
  request: Params<'adopt'>,
  ports: AdoptPorts,
): Promise<Output<'adopt'>> {
  const { environment, machine, records, colonies } = ports
  const { checkout } = await findOrigin(environment, request.repo, undefined)
  const known = [...colonies.records(), ...records.removed()]
  const projects = Map.groupBy(known, ({ origin }) => origin.checkout)
  const from = await findEarlierPlace(checkout, request.from, projects, ports)

  // A spawn from the new place may have started a pool on a store of its own.
  await machine.pool.drain(machine.locate(newColonyId(), checkout).store)
  for (const store of new Set(projects.get(from)?.map(({ workspace }) => workspace.store))) {
    await machine.pool.drain(store)
    await machine.adoptCheckout(store, checkout)
  }
  ports.followMove(from, checkout)
  for (const record of records.removed())
    if (record.origin.checkout === from) records.moveRemoved(record.id, checkout)

  const members = colonies
    .all()
    .filter(({ record }) => record.origin.checkout === from)
    .map((colony) => ({ colony, name: colony.record.name, goal: colony.record.goal }))
  const moved = await attemptEach(members, async (member) => {
    // Its workspace is mounted at the old path, and what it has installed may name that path.
    await colonies.stop(member.name)
    const { origin, workspace } = member.colony.record
    member.colony.update({
      origin: { ...origin, checkout },
      workspace: { ...workspace, checkout },
      isSetUp: false,
    })
    return member
  })
  const restarts = moved.results
    .filter(({ goal }) => goal === 'running')
    .map(async ({ name }) => {
      const failure = await colonies.start(name, 'start').then(
        (view) => view.failure,
        (error: unknown) => ColonyError.from(error),
      )
      return failure ? [`${name} did not start: ${failure.message}`] : []
    })
  const warnings = (await Promise.all(restarts)).flat()
  requireAll(moved, 'adopted')
  return { repo: checkout, from, colonies: members.map(({ name }) => name), warnings }
}

async function findEarlierPlace(
  checkout: string,
  given: string | undefined,
  projects: Map<string, ColonyRecord[]>,
  ports: AdoptPorts,
): Promise<string> {
  const isCandidate = (place: string) =>
    given === undefined ? !isCheckout(place) : place === given
  const candidates = [...projects].filter(([place]) => place !== checkout && isCandidate(place))
  if (candidates.length === 0) {
    const message =
      given === undefined
        ? 'No colony has lost its checkout.'
        : `No colony has to follow from ${given}.`
    throw new ColonyError('not_found', message, {
      hint: 'If another repository is at the old place now, name that place: colony adopt --from DIR',
    })
  }
  const matches = []
  for (const [place, records] of candidates)
    if (await sharesHistory(checkout, records, ports)) matches.push(place)
  const [only] = matches
  if (only === undefined) {
    const places = candidates.map(([place]) => place).join(' or ')
    throw new ColonyError(
      'invalid_request',
      `${checkout} is not the repository that was at ${places}.`,
      {
        hint: 'They have no commit in common. Name the folder that it was moved to, or a clone of it.',
      },
    )
  }
  if (matches.length === 1) return only
  throw new ColonyError(
    'invalid_request',
    `${checkout} may have been at ${matches.join(' or ')}.`,
    {
      hint: `Say which: colony adopt --from ${only}`,
    },
  )
}
