import { ColonyError } from '#proto'
import type { AgentLink } from '../../contracts/agent-daemon/index.ts'
import { monthOf, quotaReached } from '../../shared/agents/index.ts'
import type { Access } from './access.ts'

/** The owner, and whatever has no `user`, has no quotas. */
export class Quotas {
  readonly #users: Access['users']
  readonly #agents: AgentLink

  constructor(users: Access['users'], agents: AgentLink) {
    this.#users = users
    this.#agents = agents
  }

  monthlyUsdOf(user = ''): number | undefined {
    return this.#users.find(user)?.monthlyUsd ?? undefined
  }

  /** With no pause between this and adding the colony, two spawns cannot take the last place. */
  requireRoom(user = '', colonies: { owner?: string }[], wanted = 1): void {
    const maxColonies = this.#users.find(user)?.maxColonies ?? Infinity
    const held = colonies.filter(({ owner }) => owner === user).length
    if (held + wanted <= maxColonies) return
    const quota = `${maxColonies} ${maxColonies === 1 ? 'colony' : 'colonies'}`
    const more = wanted > 1 ? ` This needs ${wanted} more.` : ''
    throw new ColonyError(
      'quota_exceeded',
      `${user} may have ${quota} at once, and has ${held}.${more}`,
      {
        hint: 'Remove one with colony rm NAME, or ask an admin to raise the quota.',
        details: { user, maxColonies, colonies: held },
      },
    )
  }

  /** So that no colony is made for a prompt that would be refused. */
  async requireFunds(owner: string): Promise<void> {
    const monthlyUsd = this.monthlyUsdOf(owner)
    if (monthlyUsd === undefined) return
    const month = monthOf(new Date())
    const spentUsd = (await this.#agents.costs())
      .filter(({ user, at }) => user === owner && at.startsWith(month))
      .reduce((sum, { costUsd }) => sum + (costUsd ?? 0), 0)
    const refusal = quotaReached({ owner, monthlyUsd }, spentUsd)
    if (refusal) throw refusal
  }
}
