import { setTimeout as delay } from 'node:timers/promises'
import { ColonyError } from '#proto'
import type { Brood } from './brood.ts'
import type { Outcome, Step } from './rules/state.ts'
import { ask } from './steps/approval.ts'
import { runCommand } from './steps/command.ts'
import { colonyOf, type StepPorts, type StepScope } from './steps/ports.ts'
import { save } from './steps/save.ts'
import { spawn } from './steps/spawn.ts'
import { takeTurn } from './steps/turn.ts'

const retryMs = 500

/** Keeps exactly the steps that are due under way, until `closed` aborts. */
export function keepRunning(brood: Brood, ports: StepPorts, closed: AbortSignal) {
  const underWay = new Map<string, AbortController>()
  const reconcile = () => {
    const due = new Set(closed.aborted ? [] : brood.steps.map(({ key }) => key))
    for (const [key, controller] of underWay) {
      if (due.has(key)) continue
      controller.abort()
      underWay.delete(key)
    }
    for (const step of brood.steps) {
      if (closed.aborted || underWay.has(step.key)) continue
      const controller = new AbortController()
      underWay.set(step.key, controller)
      const signal = AbortSignal.any([closed, controller.signal])
      void persevere(step, { ...ports, brood, signal })
    }
  }
  brood.changes.on('change', reconcile)
  reconcile()
}

/** A process that is being restarted, or a full disk, is no reason for a task to fail. */
async function persevere(step: Step, scope: StepScope): Promise<void> {
  const { brood, log, signal } = scope
  const isPassing = (error: unknown) =>
    ['unavailable', 'disk_full'].includes(ColonyError.from(error).code)
  while (!signal.aborted) {
    try {
      const outcome = await carryOut(step, scope).catch((cause: unknown): Outcome => {
        if (isPassing(cause)) throw cause
        const colony = colonyOf(step, scope)?.record.name
        return { type: 'broke', error: ColonyError.from(cause).message, colony }
      })
      signal.throwIfAborted()
      if (outcome) brood.apply({ type: 'step_ended', key: step.key, outcome })
      return
    } catch (error) {
      log.debug({ err: error, brood: brood.record.name, step: step.key }, 'step put off')
      await delay(retryMs)
    }
  }
}

/** An approval has no outcome here: it comes with the person's decision. */
async function carryOut(step: Step, scope: StepScope): Promise<Outcome | undefined> {
  switch (step.type) {
    case 'ask':
      ask(step, scope)
      return undefined
    case 'spawn':
      return spawn(step, scope)
    case 'turn':
      return takeTurn(step, scope)
    case 'command':
      return runCommand(step, scope)
    case 'save':
      return save(step, scope)
    case 'stop': {
      const colony = colonyOf(step, scope)
      if (colony) await scope.colonies.stop(colony.record.name)
      return { type: 'stopped' }
    }
  }
}
