import type { KnownAgent } from '../installation.ts'
import { modelUrls } from './model-urls.ts'
import { prepareState } from './state.ts'

export const claude: KnownAgent = {
  kind: 'claude',
  title: 'Claude Code',
  program: 'claude',
  programVariable: 'COLONY_AGENT_CLAUDE',
  installHint: 'Install it (npm install -g @anthropic-ai/claude-code)',
  abilities: { questions: true, denialReasons: true, fork: true, cost: true },
  conversationsDir: 'claude/projects',
  modelUrls,
  prepareState,
}
