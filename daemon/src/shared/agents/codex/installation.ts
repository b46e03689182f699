import type { KnownAgent } from '../installation.ts'
import { modelUrls } from './config.ts'
import { prepareState } from './state.ts'

export const codex: KnownAgent = {
  kind: 'codex',
  title: 'Codex',
  program: 'codex',
  programVariable: 'COLONY_AGENT_CODEX',
  installHint: 'Install it (npm install -g @openai/codex)',
  abilities: { questions: true, denialReasons: true, fork: true, cost: false },
  conversationsDir: 'codex/sessions',
  modelUrls,
  prepareState,
}
