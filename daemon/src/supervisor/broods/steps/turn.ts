import { once } from 'node:events'
import type { Colony } from '../../colonies/index.ts'
import { clip } from '../rules/clip.ts'
import type { Outcome, Step } from '../rules/state.ts'
import { mergedLabel } from './combine.ts'
import { awaitRunning, requireColony, type StepScope } from './ports.ts'

/** The agent daemon knows the turn by the step's key, so the prompt is never given twice. */
export async function takeTurn(
  step: Extract<Step, { type: 'turn' }>,
  scope: StepScope,
): Promise<Outcome> {
  const colony = requireColony(step, scope)
  const wasDown = colony.record.state !== 'running'
  await awaitRunning(colony, scope)
  scope.signal.throwIfAborted()
  await scope.conversations.prompt(colony, step.prompt, {
    key: step.key,
    allowanceUsd: step.allowanceUsd ?? undefined,
  })
  const { outcome, text = '', error, costUsd = null } = await awaitTurn(colony, step.key, scope)
  await scope.conversations.saveOwedCheckpoint(colony)

  const failure = error ?? 'Its turn was interrupted.'
  const markers =
    step.isResolving && outcome === 'completed' ? await findMarkers(colony, scope) : null
  const isCutOff = outcome === 'cut_off' || (outcome === 'interrupted' && wasDown)
  return {
    type: 'answered',
    text: clip(text),
    error: outcome === 'completed' ? markers : failure,
    isCutOff,
    costUsd,
  }
}

async function awaitTurn(colony: Colony, key: string, { agents, signal }: StepScope) {
  for (;;) {
    const { record } = colony
    const result = await agents.resultOf(colony.id, key)
    if (result) return result
    if (record === colony.record) await once(colony.changes, 'change', { signal })
  }
}

async function findMarkers({ workspace }: Colony, { machine }: StepScope) {
  const snapshot = await machine.withFiles(workspace, (files) => files.snapshot())
  const left = await machine.storeOf(workspace).findUnresolved(snapshot, mergedLabel)
  if (left.length === 0) return null
  return `The agent left conflict markers in ${left.map(({ path }) => path).join(', ')}.`
}
