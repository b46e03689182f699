import { basename } from 'node:path'
import { ColonyError } from '#proto/errors'

/** What is still known of a colony after it was removed. */
export interface Identity {
  id: string
  name: string
  repo: string
  isRemoved: boolean
}

/** A name selects every colony that has had it. A filter that selects nothing is a mistake. */
export function select(colonies: Identity[], filter: { project?: string; colony?: string }) {
  const { project, colony } = filter
  const inProject = colonies.filter(
    ({ repo }) => project === undefined || project === repo || project === basename(repo),
  )
  if (project !== undefined && inProject.length === 0) {
    const known = [...new Set(colonies.map(({ repo }) => basename(repo)))]
    throw new ColonyError('not_found', `No project is named ${project}.`, {
      hint: known.length > 0 ? `The projects are: ${known.join(', ')}` : 'Begin with: colony spawn',
    })
  }
  if (colony === undefined) return inProject
  const named = inProject.filter(({ id, name }) => [id, name].includes(colony.toLowerCase()))
  if (named.length > 0) return named
  const where = project === undefined ? '' : ` of ${project}`
  throw new ColonyError('not_found', `No colony${where} is named ${colony}.`, {
    hint: 'See them all with: colony list',
  })
}
