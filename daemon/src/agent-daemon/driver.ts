import type { AgentEvent, Question } from '#proto'
import type { TurnResult, TurnUsage } from '../contracts/agent-daemon/index.ts'
import type { Command } from '../contracts/keeper/index.ts'
import type { Installation } from '../shared/agents/index.ts'
import type { Variables } from '../shared/system/index.ts'
import type { AgentProcess } from './process.ts'
import type { ToolCall } from './rules/permissions.ts'

/** Holds conversations with one agent. A driver translates; the daemon decides and records. */
export interface Driver extends Installation {
  /** The daemon ends the process: when it has been idle, or when a turn needs another `Launch`. */
  open(launch: Launch, spawn: Spawn): Conversation
}

export type Spawn = (command: Command) => Promise<AgentProcess>

export interface Conversation {
  /** One turn at a time. After a turn that fails or rejects, no other follows. */
  runTurn(turn: Turn, ports: TurnPorts): Promise<TurnResult>
}

/** What is fixed for the life of an agent's process. */
export interface Launch {
  program: string
  cwd: string
  env: Variables
  /** The daemon's own, from which a driver takes its provider's. */
  daemonVariables: Variables
  /** The agent's own id of the conversation so far. With `at`, a turn's mark, it forks there. */
  resume: { agentSessionId: string; at?: string } | null
  /** To be added to the agent's system prompt. */
  instructions: string | null
  mcpServers: Record<string, McpServer>
  options: TurnOptions
}

export type McpServer =
  | { command: string; args: string[]; env: Variables }
  | { type: 'http'; url: string; headers: Variables }

export interface Turn {
  prompt: string
  /** What the conversation has cost before this turn, for agents that report a running total. */
  spentUsd: number
}

export interface TurnOptions {
  model?: string
  /** Continue under a new id, and leave the resumed conversation as it is. */
  fork?: boolean
  maxTurns?: number
  /** What is left of the colony's budget, for an agent that can stop itself there. */
  budgetUsd?: number
  systemPrompt?: string
  appendSystemPrompt?: string
  customInstructions?: string
  /** The daemon applies these two: a driver has `Launch.mcpServers` and `authorize`. */
  mcpServers?: Launch['mcpServers']
  allowedTools?: string[]
  disallowedTools?: string[]
  additionalDirectories?: string[]
}

export interface TurnPorts {
  /** Aborts when the turn should end. The daemon kills an agent that takes too long over it. */
  interrupted: AbortSignal
  /** Called in every turn. */
  started(agentSessionId: string, modelId: string | null): void
  emit(event: DriverEvent): void
  /** Every tool call goes through here before it runs. */
  authorize(call: ToolCall, withdrawn: AbortSignal): Promise<Verdict>
  ask(call: ToolCall, questions: Question[], withdrawn: AbortSignal): Promise<Verdict>
  /** What this turn has used so far. It counts even if the turn never gives a result. */
  used(usage: TurnUsage): void
}

export type DriverEvent = Exclude<
  AgentEvent,
  { type: 'prompt' | 'request' | 'decision' | 'completion' | 'rewind' }
>

/** `answers` has, for each question, the labels that were chosen or the text that was typed. */
export type Verdict = { allow: true; answers?: string[][] } | { allow: false; reason: string }
