import { sharedLoginOf } from '../../../shared/agents/index.ts'
import { readEnvironment } from '../../../shared/system/index.ts'
import type { Driver } from '../../driver.ts'
import { commandFor } from './command.ts'
import { AcpConversation } from './conversation.ts'
import type { Profile } from './profile.ts'

/** The driver of an agent that speaks the Agent Client Protocol. */
export function acpDriver(profile: Profile): Driver {
  return {
    ...profile,
    open(launch, spawn) {
      const environment = readEnvironment(launch.daemonVariables)
      const login = sharedLoginOf(profile.name, profile.places(environment), environment)
      const start = () => spawn(commandFor(profile, launch, environment))
      return new AcpConversation(profile, launch, {
        start: () => login?.during(start) ?? start(),
        authMethod: profile.authMethod?.(environment),
      })
    },
  }
}
