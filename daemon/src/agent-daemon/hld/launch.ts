import { z } from 'zod'
import { ColonyError } from '#proto'
import { method } from '../../shared/rpc/index.ts'
import type { Environment } from '../../shared/system/index.ts'
import type { TurnOptions } from '../driver.ts'
import { now } from '../journal.ts'
import type { Records } from '../records.ts'
import { skipsPermissions } from '../rules/auto-approval.ts'
import type { Sessions } from '../sessions.ts'
import { flag, id, McpConfig, McpConfigText, optional, text, texts } from './params.ts'
import { skipFor } from './settings.ts'
import { findColonyAt } from './working-dir.ts'

const claudeModels = ['opus', 'sonnet', 'haiku']

const Prompt = z.object({
  query: z.string().refine((query) => query.trim() !== '', 'the prompt is empty'),
  max_turns: optional(z.int().min(0)),
  system_prompt: text,
  append_system_prompt: text,
  custom_instructions: text,
  mcp_config: optional(McpConfig),
  allowed_tools: texts,
  disallowed_tools: texts,
  additional_directories: texts,
})

const Launch = Prompt.extend({
  title: text,
  model: text,
  working_dir: text,
  dangerously_skip_permissions: flag,
  dangerously_skip_permissions_timeout: optional(z.int()),
  colony_id: text,
  agent: text,
  resume_latest: flag,
  key: text,
})

const Continue = Prompt.extend({ session_id: id, mcp_config: McpConfigText })

export function launchMethods(sessions: Sessions, records: Records, environment: Environment) {
  return {
    launchSession: method(Launch, async (params) => {
      const { query, key, dangerously_skip_permissions_timeout: skipMs } = params
      const { colonyId, workingDir } = params.colony_id
        ? { colonyId: params.colony_id, workingDir: records.colony(params.colony_id).workspace }
        : await findColonyAt(params.working_dir ?? process.cwd(), records, environment)
      const agent = params.agent ?? records.colony(colonyId).agent ?? 'claude'
      const earlier = params.resume_latest ? records.sessionsOf(colonyId) : []
      const model =
        agent === 'claude' ? claudeModels.find((name) => name === params.model) : params.model
      const known = key ? records.sessionsOf(colonyId).find((one) => one.key === key) : undefined
      const { id, runId } =
        known ??
        sessions.launch({
          ...{ colonyId, agent, query, workingDir, key },
          title: params.title ?? '',
          parentId: earlier.findLast((one) => one.agent === agent && !one.isUndone)?.id,
          options: optionsOf(params, { model }),
          skipPermissions: params.dangerously_skip_permissions ? skipFor(skipMs) : undefined,
        })
      return { session_id: id, run_id: runId }
    }),

    continueSession: method(Continue, async (params) => {
      // The colony may have been restarted since, with other rules.
      await findColonyAt(records.session(params.session_id).workingDir, records, environment)
      const parent = records.session(params.session_id)
      const { id: parentId, colonyId, agent, title, workingDir, autoAcceptEdits, status } = parent
      if (!parent.agentSessionId || !(parent.endedAt || status === 'running')) {
        const why = parent.agentSessionId ? `it is ${status}` : 'it has no conversation'
        throw new ColonyError('wrong_state', `Session ${parentId} cannot be continued: ${why}.`)
      }
      if (status === 'running') await sessions.interrupt(colonyId)
      const { id, runId } = sessions.launch({
        ...{ colonyId, parentId, agent, title, workingDir, autoAcceptEdits },
        query: params.query,
        options: optionsOf(params, { ...parent.options, fork: true }),
        skipPermissions: skipsPermissions(parent, now()) ? parent.skipPermissions : undefined,
      })
      return { session_id: id, run_id: runId, claude_session_id: '', parent_session_id: parentId }
    }),
  }
}

function optionsOf(params: z.infer<typeof Prompt>, inherited: TurnOptions): TurnOptions {
  return {
    ...inherited,
    maxTurns: params.max_turns,
    systemPrompt: params.system_prompt ?? inherited.systemPrompt,
    appendSystemPrompt: params.append_system_prompt ?? inherited.appendSystemPrompt,
    customInstructions: params.custom_instructions ?? inherited.customInstructions,
    mcpServers: params.mcp_config ?? inherited.mcpServers,
    allowedTools: params.allowed_tools ?? inherited.allowedTools,
    disallowedTools: params.disallowed_tools ?? inherited.disallowedTools,
    additionalDirectories: params.additional_directories ?? inherited.additionalDirectories,
  }
}
