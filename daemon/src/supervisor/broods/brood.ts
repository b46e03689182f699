import { EventEmitter } from 'node:events'
import type { Brood as BroodView } from '#proto'
import type { Clock } from '../../shared/system/index.ts'
import type { StateDb } from '../state/index.ts'
import { advance } from './rules/engine.ts'
import { viewOf, type BroodRecord } from './rules/record.ts'
import { hasEnded, type BroodEvent, type Run, type Step, type TaskRun } from './rules/state.ts'
import { stepsOf } from './rules/steps.ts'

type BroodPorts = Clock & { db: StateDb }

type Stored = { record: BroodRecord; run: Omit<Run, 'tasks'> }

/** One brood's stored state, and the only way to change it. */
export class Brood {
  readonly changes = new EventEmitter<{ change: [] }>().setMaxListeners(0)
  readonly #ports: BroodPorts
  record: Readonly<BroodRecord>
  run: Readonly<Run>
  steps: readonly Step[]

  private constructor(ports: BroodPorts, record: BroodRecord, run: Run) {
    this.#ports = ports
    this.record = record
    this.run = run
    this.steps = stepsOf(run)
  }

  static create(ports: BroodPorts, record: BroodRecord, run: Run): Brood {
    const brood = new Brood(ports, record, { ...run, tasks: [] })
    brood.#save(record, advance(run, { type: 'began' }))
    return brood
  }

  static loadAll(ports: BroodPorts): Brood[] {
    const { db } = ports
    const tasksOf = db.sql('SELECT task FROM brood_tasks WHERE brood_id = ? ORDER BY position')
    return db
      .sql('SELECT brood FROM broods ORDER BY rowid')
      .all()
      .map((row) => {
        const { record, run } = JSON.parse(String(row.brood)) as Stored
        const tasks = tasksOf.all(record.id).map(({ task }) => JSON.parse(String(task)) as TaskRun)
        return new Brood(ports, record, { ...run, tasks })
      })
  }

  get view(): BroodView {
    return viewOf(this.record, this.run)
  }

  /** It has ended, and has stopped what it had to stop. */
  get isSettled(): boolean {
    return hasEnded(this.run) && this.steps.length === 0
  }

  task(name: string): TaskRun {
    const task = this.run.tasks.find(({ plan }) => plan.name === name)
    if (!task) throw new Error(`${this.record.name} has no task ${name}`)
    return task
  }

  apply(event: BroodEvent): void {
    const next = advance(this.run, event)
    const endedAt =
      this.record.endedAt ?? (hasEnded(next.run) ? this.#ports.now().toISOString() : null)
    this.#save({ ...this.record, endedAt }, next)
  }

  update(patch: Partial<BroodRecord>): void {
    this.#save({ ...this.record, ...patch }, this)
  }

  nameColony(taskName: string, index: number, colony: string): void {
    const task = this.task(taskName)
    const attempts = task.attempts.map((one, at) => (at === index ? { ...one, colony } : one))
    const tasks = this.run.tasks.map((one) => (one === task ? { ...task, attempts } : one))
    this.#save(this.record, { run: { ...this.run, tasks }, steps: this.steps })
  }

  delete(): void {
    const { id } = this.record
    this.#ports.db.commit({ type: 'brood_removed', broodId: id }, () => {
      this.#ports.db.sql('DELETE FROM brood_tasks WHERE brood_id = ?').run(id)
      this.#ports.db.sql('DELETE FROM broods WHERE id = ?').run(id)
    })
  }

  /** Writes only the tasks that changed, so that a step costs the same in a plan of any size. */
  #save(record: BroodRecord, { run, steps }: Pick<Brood, 'run' | 'steps'>): void {
    const { db } = this.#ports
    const { tasks, ...rest } = run
    const changed = [...tasks.entries()].filter(([at, task]) => task !== this.run.tasks[at])
    const brood = viewOf(
      record,
      run,
      changed.map(([, task]) => task),
    )
    const write = () => {
      db.sql(
        'INSERT INTO broods VALUES (?, ?) ON CONFLICT (id) DO UPDATE SET brood = excluded.brood',
      ).run(record.id, JSON.stringify({ record, run: rest } satisfies Stored))
      for (const [at, task] of changed) {
        db.sql('REPLACE INTO brood_tasks VALUES (?, ?, ?)').run(record.id, at, JSON.stringify(task))
      }
    }
    db.commit({ type: 'brood_changed', brood }, write, () =>
      Object.assign(this, { record, run, steps }),
    )
    this.changes.emit('change')
  }
}
