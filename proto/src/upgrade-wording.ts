// How every client words an outdated process. It is apart from upgrades.ts, and so loads no schema.
import type { OutdatedProcess, ReplaceableProcess } from './upgrades.ts'
import { counted } from './wording.ts'

const maxNames = 5

export const processTitles: Record<ReplaceableProcess, string> = {
  keeper: 'keeper',
  'agent-daemon': 'agent daemon',
}

/** As "the keeper and the agent daemon". */
export const titlesOf = (outdated: OutdatedProcess[]): string =>
  outdated.map(({ process }) => `the ${processTitles[process]}`).join(' and ')

export const isNewer = ({ contract, expectedContract }: OutdatedProcess): boolean =>
  contract > expectedContract

/** What is the matter, and what Colony does about it by itself. */
export function outdatedNotice(outdated: OutdatedProcess): string {
  const title = processTitles[outdated.process]
  if (isNewer(outdated))
    return `The ${title} is of a newer release than the supervisor, and stays until you replace it.`
  const idle = outdated.process === 'keeper' ? 'no colony is running' : 'no agent is working'
  return `The ${title} is outdated, and is replaced once ${idle}.`
}

/** What replacing these processes now would interrupt. */
export function upgradeEffects(outdated: OutdatedProcess[]): string {
  const usersOf = (name: ReplaceableProcess) =>
    outdated.find(({ process }) => process === name)?.interrupts ?? []
  const [running, working] = [usersOf('keeper'), usersOf('agent-daemon')]
  if (running.length > 0) {
    return `This restarts ${listed(running)}: services start again, terminals and commands end, and turns in progress are cut off. Files and conversations stay.`
  }
  return working.length > 0
    ? `This cuts off the turns in progress in ${listed(working)}. A new prompt continues each.`
    : 'This interrupts no colony.'
}

function listed(names: string[]): string {
  const rest = names.length - maxNames
  const more = rest > 0 ? ` and ${counted(rest, 'other colony', 'other colonies')}` : ''
  return names.slice(0, maxNames).join(', ') + more
}
