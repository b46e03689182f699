import {
  recordPart,
  siblingRoutes,
  type Colonies,
  type Colony,
  type RoutePorts,
} from '../colonies/index.ts'
import type { Role } from '../conversations/index.ts'
import { previewUrl, type PreviewPorts } from '../previews/index.ts'

/** A colony's part in a brood. */
interface Membership {
  id: string
  name: string
  objective: string
  task: string
  attempt: number
  model?: string
}

export interface MemberRecord {
  brood?: Membership
}

const members = recordPart<MemberRecord>()
const maxNamedServices = 30

export const membershipOf = (colony: Pick<Colony, 'record'>) => members.of(colony).brood

export function coloniesOf(broodId: string, colonies: Pick<Colonies, 'all'>): Colony[] {
  return colonies.all().filter((colony) => membershipOf(colony)?.id === broodId)
}

/** The other colonies of its brood. */
export function siblingsOf(colony: Colony, colonies: Pick<Colonies, 'all'>): Colony[] {
  const brood = membershipOf(colony)
  return brood ? coloniesOf(brood.id, colonies).filter(({ id }) => id !== colony.id) : []
}

export function roleOf(
  colony: Colony,
  ports: RoutePorts & { addresses: PreviewPorts },
): Role | undefined {
  const brood = membershipOf(colony)
  if (!brood) return undefined
  const urls = siblingRoutes(colony, ports)
    .slice(-maxNamedServices)
    .map(({ hosts: [host = ''] }) => previewUrl(host, ports.addresses))
  const instructions = [
    `You do the task "${brood.task}" of the brood "${brood.name}". Your closing words are its result, which later tasks may be given.`,
    brood.objective && `The brood's objective: ${brood.objective}`,
    urls.length > 0 && `You can reach the services of its other colonies: ${urls.join(', ')}`,
  ]
  return { model: brood.model, instructions: instructions.filter(Boolean).join('\n') }
}
