import { readEnvironment } from '../../../shared/system/index.ts'
import type { Driver } from '../../driver.ts'
import { commandFor } from './command.ts'
import { AcpConversation } from './conversation.ts'
import type { Profile } from './profile.ts'
import { prepareState, sharedLoginOf } from './state.ts'

/** The driver of an agent that speaks the Agent Client Protocol. */
export function acpDriver(name: string, profile: Profile): Driver {
  return {
    ...profile,
    prepareState: (stateDir, environment) =>
      prepareState(name, profile.places(environment), stateDir, environment),
    open(launch, spawn) {
      const environment = readEnvironment(launch.daemonVariables)
      const login = sharedLoginOf(name, profile.places(environment), environment)
      const start = () => spawn(commandFor(profile, launch, environment))
      return new AcpConversation(profile, launch, {
        start: () => login?.during(start) ?? start(),
        authMethod: profile.authMethod?.(environment),
      })
    },
  }
}
