import { once, setMaxListeners } from 'node:events'
import { ColonyError, type Brood as BroodView } from '#proto'
import { suggest } from '../../shared/config/index.ts'
import { attemptEach, requireAll } from '../../shared/system/index.ts'
import type { Colony } from '../colonies/index.ts'
import { Brood } from './brood.ts'
import { coloniesOf, membershipOf } from './members.ts'
import type { BroodRecord } from './rules/record.ts'
import type { Run } from './rules/state.ts'
import { keepRunning } from './runner.ts'
import { keepSchedule, type SchedulePorts } from './schedule.ts'
import { requestIdOf, withdrawApprovals } from './steps/approval.ts'
import type { StepPorts } from './steps/ports.ts'

export type BroodsPorts = StepPorts & Omit<SchedulePorts, 'broods'>

/** All the broods of one home, by name. */
export class Broods {
  readonly #ports: BroodsPorts
  readonly #broods = new Map<string, Brood>()
  readonly #closed = new AbortController()

  constructor(ports: BroodsPorts) {
    this.#ports = ports
    setMaxListeners(0, this.#closed.signal)
    for (const brood of Brood.loadAll(ports)) this.#broods.set(brood.record.name, brood)
  }

  recover(): void {
    for (const brood of this.all()) this.#attend(brood)
  }

  /** Leaves every brood as it is, for the next daemon to carry on with. */
  close(): void {
    this.#closed.abort()
  }

  all(): Brood[] {
    return [...this.#broods.values()]
  }

  list(): BroodView[] {
    return this.all().map(({ view }) => view)
  }

  has(name: string): boolean {
    return this.#broods.has(name)
  }

  get(name: string): Brood {
    const brood = this.#broods.get(name.toLowerCase())
    if (brood) return brood
    const names = [...this.#broods.keys()].slice(-20)
    throw new ColonyError('not_found', `No brood is named ${name}.`, {
      hint: names.length > 0 ? suggest(name, names) : 'Start one with: colony brood run FILE',
    })
  }

  runsOf({ record }: Brood): Brood[] {
    return this.all().filter((brood) => brood.record.runOf?.id === record.id)
  }

  add(record: BroodRecord, run: Run): Brood {
    const brood = Brood.create(this.#ports, record, run)
    this.#broods.set(record.name, brood)
    this.#attend(brood)
    return brood
  }

  async wait(name: string, signal: AbortSignal, timeoutSeconds?: number): Promise<BroodView> {
    const brood = this.get(name)
    const limits =
      timeoutSeconds === undefined ? [] : [AbortSignal.timeout(Math.ceil(timeoutSeconds * 1000))]
    while (!brood.isSettled) {
      await once(brood.changes, 'change', { signal: AbortSignal.any([signal, ...limits]) }).catch(
        () => {
          const message = `Timed out after ${timeoutSeconds ?? 0} s: ${name} is ${brood.run.state}.`
          throw new ColonyError('timeout', message, {
            hint: `Look at it: colony brood show ${name}`,
          })
        },
      )
    }
    return brood.view
  }

  async cancel(name: string, signal: AbortSignal): Promise<BroodView> {
    const brood = this.get(name)
    const affected = [brood, ...this.runsOf(brood)]
    for (const one of affected) one.apply({ type: 'cancelled' })
    for (const { record } of affected) await this.wait(record.name, signal)
    return brood.view
  }

  async remove(name: string): Promise<BroodView> {
    const brood = this.get(name)
    if (!brood.isSettled) {
      throw new ColonyError('wrong_state', `${name} has not ended.`, {
        hint: `Cancel it first: colony brood cancel ${name}`,
      })
    }
    const { colonies } = this.#ports
    const members = coloniesOf(brood.record.id, colonies).map(({ record }) => record)
    requireAll(await attemptEach(members, (member) => colonies.remove(member.name)), 'removed')
    brood.delete()
    this.#broods.delete(brood.record.name)
    return brood.view
  }

  /** Has the attempt that a colony makes show its present name. */
  followRename(colony: Colony): void {
    const member = membershipOf(colony)
    const brood = this.all().find(({ record }) => record.id === member?.id)
    if (member) brood?.nameColony(member.task, member.attempt, colony.record.name)
  }

  decide(name: string, requestId: string, isApproved: boolean, reason: string | null): void {
    const brood = this.get(name)
    const step = brood.steps.find((one) => requestIdOf(brood, one) === requestId)
    if (step)
      brood.apply({
        type: 'step_ended',
        key: step.key,
        outcome: { type: 'decided', isApproved, reason },
      })
  }

  #attend(brood: Brood): void {
    const { db, log } = this.#ports
    const withdraw = () => {
      try {
        if (brood.run.tasks.some(({ plan }) => plan.approve)) withdrawApprovals(db, brood)
      } catch (error) {
        log.warn({ err: error }, 'a request stays in the inbox')
      }
    }
    brood.changes.on('change', withdraw)
    withdraw()
    keepRunning(brood, this.#ports, this.#closed.signal)
    if (brood.run.state === 'scheduled')
      void keepSchedule(brood, { ...this.#ports, broods: this }, this.#closed.signal)
  }
}
