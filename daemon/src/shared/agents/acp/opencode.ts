import { join } from 'node:path'
import { acpInstallation } from './installation.ts'
import { foldersOf, modelUrls, takesVariable } from './opencode-providers.ts'

/** For its own HTTP server, in place of 4096. The kernel hands out no port this high. */
export const opencodePort = 64096

export const opencode = acpInstallation({
  name: 'opencode',
  title: 'OpenCode',
  program: 'opencode',
  programVariable: 'COLONY_AGENT_OPENCODE',
  installHint: 'Install it (npm install -g opencode-ai)',
  loginHint:
    "Run opencode auth login on the host and restart the colony, or start Colony with the provider's key set.",
  abilities: { questions: false, denialReasons: false, fork: true, cost: true },
  modelUrls,
  takesVariable,
  places(environment) {
    const { config, data, state, cache } = foldersOf(environment)
    return {
      state: [config, data, state, cache],
      settings: [config, join(state, 'model.json')],
      login: [join(data, 'auth.json')],
    }
  },
})
