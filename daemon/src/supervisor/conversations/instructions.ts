import { databaseVariables, servicesOf, siblingRoutes, type Colony } from '../colonies/index.ts'
import { previewUrl } from '../previews/index.ts'
import { briefingOf } from './rules/briefing.ts'

const maxNamedServices = 30

/** Where the agent is, and then what colony.toml tells it. */
export function instructionsOf(colony: Colony): string {
  const { name, config, origin, allowAll } = colony.record
  const briefing = briefingOf({
    name,
    services: servicesOf(colony.record, colony.context),
    databaseVariables: Object.keys(databaseVariables(colony)),
    target: config.merge.target ?? origin.branch,
    allowAll,
    config,
  })
  return [briefing, describeBrood(colony), config.agent.instructions].filter(Boolean).join('\n\n')
}

function describeBrood(colony: Colony): string {
  const { brood } = colony.record
  if (!brood) return ''
  const urls = siblingRoutes(colony)
    .slice(-maxNamedServices)
    .map(({ hosts: [host = ''] }) => previewUrl(host, colony.context))
  return [
    `You do the task "${brood.task}" of the brood "${brood.name}". Your closing words are its result, which later tasks may be given.`,
    brood.objective && `The brood's objective: ${brood.objective}`,
    urls.length > 0 && `You can reach the services of its other colonies: ${urls.join(', ')}`,
  ]
    .filter(Boolean)
    .join('\n')
}
