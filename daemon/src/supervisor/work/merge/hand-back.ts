import { ColonyError } from '#proto'
import type { Colony } from '../../colonies/index.ts'
import { sync, type SyncPorts } from '../sync.ts'
import type { CheckFailure } from './progress.ts'

export type HandBackPorts = SyncPorts

/**
 * Syncs the colony, so that it has the files that failed, and prompts its agent. Gives the error
 * with a hint that says how that went.
 */
export async function handBack(
  colony: Colony,
  target: string,
  error: ColonyError,
  ports: HandBackPorts,
): Promise<ColonyError> {
  if (error.code !== 'merge_conflict' && error.code !== 'check_failed') return error
  const { name } = colony.record
  const amended = (isHandedToAgent: boolean, hint: string) =>
    new ColonyError(error.code, error.message, {
      hint,
      details: { ...(error.details as object), isHandedToAgent },
    })
  try {
    const { output = [] } = error.details as Partial<CheckFailure>
    await giveToAgent(colony, failurePrompt(target, error.message, output), ports)
    const next = `colony wait ${name} --for idle && colony merge ${name}`
    return amended(true, `Its agent is mending that. Then: ${next}`)
  } catch (cause) {
    const { message, hint } = ColonyError.from(cause)
    return amended(false, `The agent could not be given this. ${message} ${hint ?? ''}`.trim())
  }
}

/** Hands back a check that has failed already, without running it again. */
export async function mend(colony: Colony, ports: HandBackPorts): Promise<void> {
  const { name, target, merge } = colony.view
  if (target === null || merge?.state !== 'failed' || merge.step === null) {
    throw new ColonyError('wrong_state', `${name} has no failed check.`, {
      hint: `To hand conflicts to its agent: colony sync ${name} --resolve`,
    })
  }
  const message = merge.error ?? `${merge.step} failed.`
  await giveToAgent(colony, failurePrompt(target, message, merge.output), ports)
}

/** Conflicts come first, and take the place of `text`. */
async function giveToAgent(colony: Colony, text: string, ports: HandBackPorts): Promise<void> {
  const { isHandedToAgent } = await sync(colony, { resolve: true }, ports)
  if (!isHandedToAgent) await ports.conversations.prompt(colony, text, { isFollowUp: true })
}

function failurePrompt(target: string, message: string, output: string[]): string {
  return [
    message,
    ...(output.length > 0 ? [`Its last output:\n\n${output.join('\n')}`] : []),
    `Your files now include the latest ${target}. Fix the cause, so that your work can be merged.`,
  ].join('\n\n')
}
