import { once } from 'node:events'
import { findUnresolved } from '../../../machine/store/index.ts'
import type { Colony } from '../../colonies/index.ts'
import { prompt } from '../../conversations/index.ts'
import { saveOwedCheckpoint } from '../../work/index.ts'
import { clip } from '../rules/clip.ts'
import type { Outcome, Step } from '../rules/state.ts'
import { mergedLabel } from './combine.ts'
import { awaitRunning, requireColony, type Job } from './job.ts'

/** The agent daemon knows the turn by the step's key, so the prompt is never given twice. */
export async function takeTurn(step: Extract<Step, { type: 'turn' }>, job: Job): Promise<Outcome> {
  const colony = requireColony(step, job)
  const wasDown = colony.record.state !== 'running'
  await awaitRunning(colony, job)
  job.signal.throwIfAborted()
  await prompt(colony, step.prompt, { key: step.key, allowanceUsd: step.allowanceUsd ?? undefined })
  const {
    outcome,
    text = '',
    error,
    costUsd = null,
  } = await awaitTurn(colony, step.key, job.signal)
  await saveOwedCheckpoint(colony)

  const failure = error ?? 'Its turn was interrupted.'
  const markers = step.isResolving && outcome === 'completed' ? await findMarkers(colony) : null
  const isCutOff = outcome === 'cut_off' || (outcome === 'interrupted' && wasDown)
  return {
    type: 'answered',
    text: clip(text),
    error: outcome === 'completed' ? markers : failure,
    isCutOff,
    costUsd,
  }
}

async function awaitTurn(colony: Colony, key: string, signal: AbortSignal) {
  for (;;) {
    const { record } = colony
    const result = await colony.context.agents.resultOf(colony.id, key)
    if (result) return result
    if (record === colony.record) await once(colony.changes, 'change', { signal })
  }
}

async function findMarkers({ files, context: { workspaces }, record: { workspace } }: Colony) {
  const snapshot = await files.run(() => workspaces.snapshot(workspace))
  const left = await findUnresolved(workspaces.storeOf(workspace).git, snapshot, mergedLabel)
  if (left.length === 0) return null
  return `The agent left conflict markers in ${left.map(({ path }) => path).join(', ')}.`
}
