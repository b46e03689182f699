import type { AcpInstallation } from '../installation.ts'
import { prepareState } from './state.ts'

/** Completes an agent's description: its state is prepared from the places that it names. */
export function acpInstallation(agent: Omit<AcpInstallation, 'prepareState'>): AcpInstallation {
  return {
    ...agent,
    prepareState: (stateDir, environment) =>
      prepareState(agent.name, agent.places(environment), stateDir, environment),
  }
}
